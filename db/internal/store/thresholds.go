package store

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
	// Sliced is the fewest times at which a query with a window takes the graph in slices, and Slice the fewest
	// edges that one of those adds.
	Sliced int64
	// AlwaysSlice has it do so whatever that costs.
	AlwaysSlice bool
	Slice       int
	// Listed is how many vertices of rings are worth listing, for groups or a cut.
	Listed int
	// Ties is how many choices of one ring may tie with the worst of the best, before the ring is taken apart.
	Ties int
	// Pooled, unless zero, is how many items of cycles a packing keeps at a time.
	Pooled int
}

// TinyThresholds are those for tests.
var TinyThresholds = Thresholds{InLog: 6, LeftInLog: 2, Held: 24, Timeline: 4, DueAhead: 3, Reads: 3, Sliced: 1, Slice: 2, AlwaysSlice: true, Listed: 8 << 20}

var defaultThresholds = Thresholds{
	InLog: 1 << 16, LeftInLog: 1 << 10, Held: 1 << 19, Timeline: 1 << 15, DueAhead: 1 << 15, DeadIDs: 1 << 16, Reads: 64, Sliced: 1 << 20, Slice: 1 << 16,
	Listed: 8 << 20, Ties: 256,
}
