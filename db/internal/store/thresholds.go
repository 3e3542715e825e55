package store

import "time"

// Thresholds are the sizes at which the store changes its ways. Tests make them tiny, so that small graphs
// meet every path.
type Thresholds struct {
	// InLog is the most changes in a log. Turning that many into a layer takes some 30 ms.
	InLog int
	// LeftInLog is the most that a writer leaves there when it closes.
	LeftInLog int
	// Held is the most changes that a transaction holds in memory before it writes them as a layer.
	Held int
	// Timeline is the fewest times for which a run has a timeline.
	Timeline int64
	// DueAhead is how many edges are read ahead of those that expire.
	DueAhead int
	// DeadIDs is how many ids of removed vertices are never worth a rebuild.
	DeadIDs int64
	// Reads is how many reads from the store it takes, at least, before a writer holds all names or lists.
	Reads int64
	// Turn is how long a store that takes turns keeps the lock at least, so that two busy ones spend most of their time on writing.
	Turn time.Duration
}

// TinyThresholds are those for tests.
var TinyThresholds = Thresholds{InLog: 6, LeftInLog: 2, Held: 24, Timeline: 4, DueAhead: 3, Reads: 3}

var defaultThresholds = Thresholds{
	InLog: 1 << 16, LeftInLog: 1 << 10, Held: 1 << 19, Timeline: 1 << 15, DueAhead: 1 << 15, DeadIDs: 1 << 16, Reads: 64, Turn: 200 * time.Millisecond,
}
