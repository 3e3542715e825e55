package closing

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"sort"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/rings"
	"github.com/lcdb-go/lcdb/db/internal/slicing/trim"
)

// slice is what trimming has left of a slice, with vertex numbers of its own. That is every cycle, and since only the links
// of dead ends go, every chord of one.
type slice struct {
	*plan.Replay
	reader   *graphs.Reader
	search   rings.Search
	vertices int
	links    []cycles.Link // in order of arrival; a link's serial is its position
	firstOwn int
}

// newSlice takes the links that are left of some, of which the first so many are not its own.
func newSlice(p *plan.Replay, reader *graphs.Reader, links []cycles.Link, left []trim.Ends, earlier int) (s *slice, mayHaveCycles bool) {
	s = &slice{Replay: p, reader: reader, search: rings.Search{Search: p.Search}}
	s.firstOwn = sort.Search(len(left), func(i int) bool { return int(left[i].Position) >= earlier })
	if s.firstOwn == len(left) {
		return s, false
	}
	numbers := trim.Number(p.View.IDs, left)
	s.vertices, s.links = len(numbers.IDs), make([]cycles.Link, len(left))
	for i, e := range left {
		s.links[i] = links[e.Position]
		s.links[i].From, s.links[i].To, s.links[i].Serial = numbers.Of(e.From), numbers.Of(e.To), int64(i)
	}
	return s, numbers.Renumber(&s.search.Search)
}

// count returns what each own link closes.
func (s *slice) count(ctx context.Context) (counts, error) {
	switch s.Closing {
	case plan.ByArrivingPairs:
		s.reader.Report.Note("count what each new pair closes, on %d threads", s.search.Threads)
		return s.countByPairs(ctx)
	case plan.ByCredit:
		s.reader.Report.Note("search for rings, and credit each choice to its latest edge, on %d threads", s.search.Threads)
		return s.countByCredit(ctx)
	}
	s.reader.Report.Note("search through each edge, among those before it, on %d threads", s.search.Threads)
	return s.countThroughEach(ctx)
}

// countByCredit finds every choice of the slice once. Those whose latest link is not its own have been counted before.
func (s *slice) countByCredit(ctx context.Context) (counts, error) {
	g, err := s.reader.MultigraphOf(ctx, s.vertices, s.links)
	if err != nil {
		return nil, err
	}
	var shares []counts
	err = kernel.VisitRings(ctx, g, s.search.OnLinks(s.Plan, g).Search, func() kernel.RingVisitor {
		share := &struct {
			_ [64]byte
			counts
			length int
			_      [64]byte
		}{counts: make(counts, len(s.links))}
		shares = append(shares, share.counts)
		credit := func(serial int64, choices uint64) {
			if int(serial) >= s.firstOwn {
				share.add(int(serial), share.length, choices)
			}
		}
		return func(ring *kernel.Ring) bool {
			share.length = len(ring.Vertices)
			ring.Credit(credit)
			return true
		}
	})
	if err := cmp.Or(err, context.Cause(ctx)); err != nil || len(shares) == 0 {
		return nil, err
	}
	for _, share := range shares[1:] {
		for link, byLength := range share {
			for length, n := range byLength {
				shares[0].add(link, length, n)
			}
		}
	}
	return shares[0], nil
}

// counts holds, for each link, the cycles of each length that it closes.
type counts [][]uint64

func (c counts) add(link, length int, n uint64) {
	const usualLengths = 8
	if n == 0 {
		return
	}
	if length >= len(c[link]) {
		c[link] = append(c[link], make([]uint64, max(length+1, usualLengths)-len(c[link]))...)
	}
	c[link][length] = plus(c[link][length], n)
}

// tooMany stands for any number that does not fit.
const tooMany = math.MaxUint64

func plus(a, b uint64) uint64 {
	sum, carry := bits.Add64(a, b, 0)
	return sum | -carry
}
