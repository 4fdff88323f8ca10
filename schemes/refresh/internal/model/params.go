package model

import "time"

// RepeatPeriod is the unit of the doubling intervals at which a node repeats what opened a contact.
const RepeatPeriod = 30 * time.Minute

// TreeParams are the keys of passive.
type TreeParams struct {
	Reattach bool `key:"reattach" doc:"a child that finds that its parent has left seeks another; in the paper it waits for its copy to expire"`
}

// RelayParams are the keys of itm and otm.
type RelayParams struct {
	TargetUtility float64       `key:"target_utility" min:"0" max:"1" doc:"a parent whose own utility is below this selects relays"`
	KeepSelecting bool          `key:"keep_selecting" doc:"go on selecting better relays once their joint utility has reached the target"`
	FirstHop      FirstHop      `key:"first_hop" oneof:"apart together printed" doc:"a relay's utility takes it to be apart from the parent, or in contact, or follows the paper's equation 9 as printed"`
	ForgetAfter   time.Duration `key:"forget_after" above:"0s" doc:"a peer not met for this long is a stranger again"`
	KnownPeers    int           `key:"known_peers" min:"1" doc:"most peers whose contact rates a node keeps"`
	TreeParams
}

// FloodParams are the keys of active.
type FloodParams struct {
	TTL time.Duration `key:"ttl" min:"0s" doc:"time for which an update is flooded; 0s is the lifetime plus three mean update intervals"`
}
