package schemes

import "time"

// Version numbers the states of an item of the refresh workload, from 1.
type Version uint32

// versionBits is the width of each of the two versions in a [Part].
const versionBits = 32

// CopyPart returns the part that stands for a whole item at one version.
func CopyPart(v Version) Part { return Part(v) }

// UpdatePart returns the part that stands for the difference between two versions.
func UpdatePart(from, to Version) Part { return Part(from)<<versionBits | Part(to) }

// Versions reads a part of the refresh workload. From is 0 for a copy.
func (p Part) Versions() (from, to Version) { return Version(p >> versionBits), Version(p) }

// Feed is what the users of a changing item know of it.
//
// A node may cache a copy that it has just received, or the result of applying an update to
// its copy, for at most Lifetime. It may make an update of UpdateSize from any earlier version
// to that of its copy. Either has the Created of the source's data of the version that it leads to.
type Feed struct {
	Item ItemID
	// Size is that of a copy.
	Size     Size
	Lifetime time.Duration
	// UpdateSize is that of every update, whichever versions it lies between.
	UpdateSize Size
	// UpdateInterval is the mean time between versions.
	UpdateInterval time.Duration
}

// Subscribed asks for an item to be cached at this node and kept fresh. It is repeated after a restart.
type Subscribed struct {
	Feed
}

// Revised announces a version, the first included, of an item of this node. The data is in the store
// already, and the scheme disowns the version before it. The latest is repeated after a restart.
type Revised struct {
	Feed
	Data Data
}

func (Subscribed) event() {}
func (Revised) event()    {}
