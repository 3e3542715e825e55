// Package multi finds the cycles of a multigraph, under rules that relate their edges. A search finds rings
// of vertices (method.go says how), and a [Ring] works out its choices of edges when asked.
//
// These are its shortcuts. Each has its argument where it stands.
//
//	Only higher ranks, and one direction   pivot.go, direction.go
//	Parallel pivots together               bundles.go
//	The rules that each shortcut can do    ruleset.go, method.go
//	Probes                                 probe.go
//	Regions, and narrowing them            region.go, times.go, narrow.go
//	Barriers                               dfs.go
//	Chords                                 chords.go
//	Ranges of totals, and goals            totals.go, measure.go
//	Meeting in the middle                  ratio.go
//	The same, in a sorted listing's order  ordered.go
//	Counting by the signs of amounts       signs.go
//	Counting a ring's choices              ring_solver.go, ring_rising.go, ring_ratio.go
//	The same under a bound on a total      ring_totals.go, ring_endings.go, ring_dead_ends.go
//	Crediting them to their latest links   ring_latest.go
//
// audit_test.go checks the search from pivots before each of its moves, and ordered_audit_test.go what the search in
// order prunes by. The signs and the credits are audited in the tests beside them.
package multi
