package plan

// Thresholds are the sizes at which plans change their ways. Tests make them tiny, so that small graphs meet every one.
type Thresholds struct {
	// Sliced is the fewest times at which a query with a window takes the graph in slices, and Slice the fewest
	// edges that one of those adds.
	Sliced int64
	Slice  int
	// AlwaysSlice has it do so whatever that costs.
	AlwaysSlice bool
	// AlwaysThroughEachLink has what each edge closes counted by the way that takes any rules.
	AlwaysThroughEachLink bool
	// Listed is how many vertices of rings are worth listing, for groups or a cut.
	Listed int
	// Ties is how many choices of one ring may tie with the worst of the best, before the ring is taken apart.
	Ties int
	// Pooled, unless zero, is how many items of cycles a packing keeps at a time.
	Pooled int
}

// UsualThresholds returns those for real graphs.
func UsualThresholds() *Thresholds {
	return &Thresholds{Sliced: 1 << 20, Slice: 1 << 16, Listed: 8 << 20, Ties: 256}
}

// TinyThresholds returns those for tests.
func TinyThresholds() *Thresholds {
	return &Thresholds{Sliced: 1, Slice: 2, AlwaysSlice: true, Listed: 8 << 20}
}
