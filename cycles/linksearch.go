package cycles

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles/internal/multi"
)

// LinkSearch says which cycles of links to find: each choice among parallel links is a cycle of its
// own. Unless it names a vertex, an edge or a link, the source must be a [Multigraph]. An undirected
// cycle is found once if either of its directions obeys the rules, in a direction that does.
//
// It embeds a [Search] and [Rules], and adds
//
//	ThroughLink *Link             if set, a link of the source that the cycles must use
//	Admit       func(*Link) bool  if set, says which links to consider; the others can still be chords
//
// Admit may be called from several goroutines.
type LinkSearch = multi.LinkSearch

// Rules relate the links of a cycle to each other. A zero field asks for nothing.
//
//	Chronological bool    times rise strictly along the cycle, from its earliest link
//	AllowTies     bool    lets them stay level; if all are equal, the cycle may start at any link
//	Window        *int64  the most by which the latest time may exceed the earliest
//	Ratio         *Ratio  bounds each amount divided by the one before it; both must be positive
//	Same          bool    all links have one Label
//	Sum, Product  *Range  bound those of the amounts; one that misses only by rounding is within
//	Ends          *Ends   asks for paths in place of cycles
//
// The ratio also holds from the last link to the first, unless Chronological is set. The methods are
//
//	Hold(cycle []Link) bool                         whether a cycle obeys the rules, whichever link comes first
//	First(cycle []Link) (position int, fixed bool)  the link at which it must then start, if there is one
type Rules = multi.Rules

// Ratio is the quotients from Low to High, both float64 and both included.
type Ratio = multi.Ratio

// Range is the numbers from Low to High, both float64 and both included.
type Range = multi.Range

// Ends asks for the paths From one vertex To another, one of which may be [Anywhere]. The length of a path is its
// number of vertices. Its links come from first to last, and no rule leads from the last to the first.
type Ends = multi.Ends

// Anywhere as one of [Ends] stands for every vertex.
const Anywhere = multi.Anywhere

// LinkVisitor is a func(cycle []Link) bool. The cycle may start at any of its links, and is valid only during the
// call. It returns false to end the search.
type LinkVisitor = multi.LinkVisitor

// ListLinks is [List] for cycles of links.
func ListLinks(ctx context.Context, source LinkSource, search LinkSearch, visit LinkVisitor) error {
	return multi.ListLinks(ctx, source, search, visit)
}
