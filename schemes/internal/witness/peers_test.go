package witness

import (
	"iter"
	"slices"
	"testing"

	"github.com/dtnemu/dtnemu/schemes"
)

func ids(peers iter.Seq[*Peer[string]]) (list []schemes.NodeID) {
	for p := range peers {
		list = append(list, p.ID)
	}
	return list
}

func TestPeersFollowContacts(t *testing.T) {
	var peers Peers[string]
	peers.Connect(7, 10).Notes = "kept"
	peers.Connect(3, 20)
	peers.Connect(5, 25)
	peers.Disconnect(7, 30)
	peers.Disconnect(5, 35)
	peers.Connect(7, 40)
	if got, want := *peers.Find(7), (Peer[string]{ID: 7, Open: true, Contacts: 2, Met: 40, Parted: 30, Notes: "kept"}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if all, open := ids(peers.All()), ids(peers.InContact()); !slices.Equal(all, []schemes.NodeID{7, 3, 5}) || !slices.Equal(open, []schemes.NodeID{3, 7}) {
		t.Errorf("it has met %v, and is in contact with %v", all, open)
	}
	if peers.Present(5) != nil || peers.Find(5) == nil || peers.Find(4) != nil || peers.Disconnect(4, 50) != nil {
		t.Error("a peer that has left, or a stranger, is misplaced")
	}
}
