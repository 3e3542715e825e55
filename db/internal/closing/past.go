package closing

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"sort"
	"sync/atomic"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/delta"
	"github.com/lcdb-go/lcdb/db/internal/rings"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
	"github.com/lcdb-go/lcdb/internal/base/parallel"
)

// countThroughEach takes any rules. It searches through each own link as a stream does, in the graph as it was when that came.
func (s *slice) countThroughEach(ctx context.Context) (counts, error) {
	vertices, links, undirected := s.vertices, slices.Clone(s.links), s.View.Undirected
	h, err := cancellable.Run(ctx, len(links), func() *history { return historyOf(vertices, links, undirected) })
	if err != nil {
		return nil, err
	}
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	search, closed, own := s.search, make(counts, len(s.links)), s.links[s.firstOwn:]
	search.Progress = nil
	reader := s.reader.With(s.OnLinks())
	var searched atomic.Int64
	work := func(jobs iter.Seq[int]) {
		for i := range jobs {
			then := &past{h, own[i].Serial, reachBefore(own[i].Time, s.Reach)}
			err := delta.WeighClosed(ctx, reader, then, own[i], search, func(ring []uint32, choices rings.Choices) bool {
				n, err := choices.Count()
				if err != nil {
					n = tooMany
				}
				closed.add(s.firstOwn+i, len(ring), n)
				return true
			})
			if err != nil {
				fail(err)
				return
			}
			searched.Store(int64(i))
		}
	}
	whileTelling(s.search.Progress, func() float64 { return float64(searched.Load()) / float64(len(own)) },
		func() { parallel.Share(search.Threads, len(own), work) })
	return closed, context.Cause(ctx)
}

// history is the lists of a slice, each in order of arrival.
type history struct {
	undirected        bool
	leaving, entering [][]cycles.Link
	byHead            [][]cycles.Link // leaving, in order of the heads first
}

func historyOf(vertices int, links []cycles.Link, undirected bool) *history {
	h := &history{undirected: undirected}
	travelled := links
	if h.undirected {
		travelled = make([]cycles.Link, 0, 2*len(links))
		for _, l := range links {
			if travelled = append(travelled, l); l.From != l.To {
				travelled = append(travelled, l.Reversed())
			}
		}
	}
	tail, head := func(l *cycles.Link) uint32 { return l.From }, func(l *cycles.Link) uint32 { return l.To }
	_, h.leaving = group(vertices, travelled, tail)
	travelled, h.entering = group(vertices, travelled, head)
	_, h.byHead = group(vertices, travelled, tail)
	return h
}

// group sorts links stably by one end, and returns them also as a list for each vertex.
func group(vertices int, links []cycles.Link, end func(*cycles.Link) uint32) (sorted []cycles.Link, lists [][]cycles.Link) {
	sizes := make([]int, vertices)
	for i := range links {
		sizes[end(&links[i])]++
	}
	sorted, lists = make([]cycles.Link, len(links)), make([][]cycles.Link, vertices)
	rest := sorted
	for v, size := range sizes {
		lists[v], rest = rest[:0:size], rest[size:]
	}
	for i := range links {
		v := end(&links[i])
		lists[v] = append(lists[v], links[i])
	}
	return sorted, lists
}

// past is a [delta.Past]: the links of a history from a time on, up to a serial.
type past struct {
	*history
	latest int64
	since  int64
}

func (p *past) Vertices() int                   { return len(p.leaving) }
func (p *past) Undirected() bool                { return p.undirected }
func (p *past) Leaving(v uint32) []cycles.Link  { return p.known(p.leaving[v]) }
func (p *past) Entering(v uint32) []cycles.Link { return p.known(p.entering[v]) }

func (p *past) Between(u, v uint32) []cycles.Link {
	list := p.byHead[u]
	first, _ := slices.BinarySearchFunc(list, v, func(l cycles.Link, v uint32) int { return cmp.Compare(l.To, v) })
	list = list[first:]
	return slices.Clone(p.known(list[:sort.Search(len(list), func(i int) bool { return list[i].To > v })]))
}

func (p *past) known(list []cycles.Link) []cycles.Link {
	list = list[:sort.Search(len(list), func(i int) bool { return list[i].Serial > p.latest })]
	return list[sort.Search(len(list), func(i int) bool { return list[i].Time >= p.since }):]
}

// whileTelling runs some work, and meanwhile tells on this goroutine how much of it is done. tell may be nil.
func whileTelling(tell func(cycles.Progress), done func() float64, work func()) {
	if tell == nil {
		work()
		return
	}
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		work()
	}()
	for ticks := time.Tick(100 * time.Millisecond); ; {
		select {
		case <-ended:
			return
		case <-ticks:
			tell(cycles.Progress{Done: done()})
		}
	}
}
