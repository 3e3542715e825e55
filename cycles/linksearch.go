package cycles

import (
	"context"
	"unsafe"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/multi"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// LinkSearch says which cycles of links to find: each choice among parallel links is a cycle of its
// own. Unless it names a vertex, an edge or a link, the source must be a [Multigraph]. An undirected
// cycle is found once if either of its directions obeys the rules, in a direction that does.
type LinkSearch struct {
	Search
	Rules
	// ThroughLink, if set, is a link of the source that the cycles must use.
	ThroughLink *Link
	// Admit, if set, says which links to consider. It may be called from several goroutines.
	// The others can still be chords.
	Admit func(*Link) bool
	// Goal, if set, lets the search pass over choices that cannot reach its bar. It cannot be distinct.
	Goal *Goal
	// Distinct makes a search of rings hand over each ring once, with all its choices. Otherwise it
	// may come several times, each time with other choices, which is less work.
	Distinct bool
}

func (s *LinkSearch) core() multi.LinkSearch {
	core := multi.LinkSearch{Search: s.Search.core(), Rules: s.Rules.core(), ThroughLink: (*multi.Link)(s.ThroughLink), Distinct: s.Distinct}
	if admit := s.Admit; admit != nil {
		core.Admit = func(l *multi.Link) bool { return admit((*Link)(l)) }
	}
	if s.Goal != nil {
		core.Goal = new(s.Goal.core())
	}
	return core
}

// LinkVisitor receives a cycle, which may start at any of its links and is valid only during the
// call. It returns false to end the search.
type LinkVisitor func(cycle []Link) bool

// ListLinks is [List] for cycles of links.
func ListLinks(ctx context.Context, source LinkSource, search LinkSearch, visit LinkVisitor) error {
	return listLinks(ctx, linkCoreOf(source), search.core(), func(cycle []multi.Link) bool { return visit(twins[Link](cycle)) })
}

func listLinks(ctx context.Context, source multi.LinkSource, search multi.LinkSearch, visit multi.LinkVisitor) error {
	if _, inMemory := source.(*multi.Multigraph); !inMemory || search.Threads == 1 {
		out := multi.RingOutput{Visit: func(r *multi.Ring) bool { return r.Choices(visit) }}
		return multi.Run(ctx, source, search, func() multi.RingOutput { return out }, nil)
	}
	// In a chunk, a link that holds only a length comes before each cycle.
	newEncoder := func(out *Output[multi.Link]) multi.RingVisitor {
		add := func(cycle []multi.Link) bool {
			out.Items = append(append(out.Items, multi.Link{Serial: int64(len(cycle))}), cycle...)
			return out.HandOn()
		}
		return func(r *multi.Ring) bool { return r.Choices(add) }
	}
	return encodeRings(ctx, source, search, newEncoder, func(chunk []multi.Link) bool {
		for len(chunk) > 0 {
			end := 1 + chunk[0].Serial
			if !visit(chunk[1:end:end]) {
				return false
			}
			chunk = chunk[end:]
		}
		return true
	})
}

// VisitLinks is [Visit] for cycles of links.
func VisitLinks(ctx context.Context, source LinkSource, search LinkSearch, newVisitor func() LinkVisitor) error {
	return VisitRings(ctx, source, search, func() RingVisitor {
		visit := newVisitor()
		return func(r *Ring) bool { return r.Choices(visit) }
	})
}

// VisitRings is [VisitLinks] without spelling out the choices. Its time grows with the number of
// rings, however many choices they have.
func VisitRings(ctx context.Context, source LinkSource, search LinkSearch, newVisitor func() RingVisitor) error {
	newOutput := func() multi.RingOutput { return multi.RingOutput{Visit: newVisitor().core()} }
	return multi.Run(ctx, linkCoreOf(source), search.core(), newOutput, nil)
}

// EncodeRings is [Encode] for rings. Each goroutine gets a visitor of its own from newEncoder, which
// appends to the given output. deliver gets the items in an order that does not depend on the threads.
func EncodeRings[T any](
	ctx context.Context, source LinkSource, search LinkSearch, newEncoder func(*Output[T]) RingVisitor, deliver func(chunk []T) bool,
) error {
	newCore := func(out *Output[T]) multi.RingVisitor { return newEncoder(out).core() }
	return encodeRings(ctx, linkCoreOf(source), search.core(), newCore, deliver)
}

func encodeRings[T any](
	ctx context.Context, source multi.LinkSource, search multi.LinkSearch, newEncoder func(*Output[T]) multi.RingVisitor, deliver func([]T) bool,
) error {
	c := simple.Chunker[T]{Deliver: deliver}
	return multi.Run(ctx, source, search, func() multi.RingOutput {
		var item T
		out := &Output[T]{full: simple.ChunkBytes / 4 / max(1, int(unsafe.Sizeof(item)))}
		streamTo := func(handOn func(any) bool) { out.handOn = handOn }
		return multi.RingOutput{Visit: newEncoder(out), TakeResult: out.take, StreamTo: streamTo}
	}, c.DeliverResult)
}

// Output gathers what one goroutine of [EncodeRings] makes.
type Output[T any] struct {
	_ flat.CacheLine
	// Items is to be appended to.
	Items  []T
	full   int
	handOn func(result any) bool
	_      flat.CacheLine
}

// HandOn passes the items on for delivery if there are many, and waits while too many are undelivered.
// An encoder calls it after each cycle, so that memory stays bounded, and returns if the result is false.
func (o *Output[T]) HandOn() (more bool) {
	return len(o.Items) < o.full || o.handOn(o.take())
}

func (o *Output[T]) take() any {
	chunk := o.Items
	if len(chunk) == 0 {
		return nil
	}
	o.Items = nil
	if len(chunk) > o.full/32 {
		o.Items = simple.NewChunk[T](o.full)
	}
	return &chunk
}
