package indexing

import (
	"cmp"
	"context"
	"encoding/binary"
	"maps"
	"slices"

	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/listing"
	"github.com/lcdb-go/lcdb/db/internal/naming"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// namer puts the cycles of a run in the form that a log holds, written as a listing writes them.
type namer struct {
	run        *engine.Run
	spelling   *listing.Spelling
	vertices   []uint32
	steps      []index.Step
	attributes []byte
}

func newNamer(run *engine.Run) *namer { return &namer{run: run} }

// name is [index.State.Name]. The result is valid until the next call.
func (n *namer) name(c index.Cycle, wantsExample bool) (index.Named, error) {
	run := n.run
	n.steps, n.attributes = n.steps[:0], n.attributes[:0]
	if !run.ByChoice && (!wantsExample || !run.Query.IsPerEdge()) {
		n.vertices = run.Naming.Arrange(append(n.vertices[:0], c.Vertices...))
		for _, v := range n.vertices {
			n.steps = append(n.steps, index.Step{Vertex: run.Naming.Names.Name(v)})
		}
		return index.Named{Steps: n.steps}, run.View.Err()
	}
	if n.spelling == nil {
		n.spelling = listing.Of(run).NewSpelling()
	}
	edges, choices := n.spelling.Spell(c)
	for i := range edges {
		e, begin := &edges[i], len(n.attributes)
		n.attributes = appendAttributes(n.attributes, &e.Attributes)
		n.steps = append(n.steps, index.Step{Vertex: e.Vertex, From: unless(e.Vertex, e.From), To: unless(e.Next, e.To), Attributes: n.attributes[begin:]})
	}
	if err := run.View.Err(); err != nil || !run.HasStopped() {
		return index.Named{Steps: n.steps, Choices: choices}, err
	}
	return index.Named{}, context.Cause(run.Context())
}

func unless(usual, name string) string {
	if name == usual {
		return ""
	}
	return name
}

// appendAttributes appends the time as a varint, and then texts: the amount, the label, the key, the booking, and in order
// of name each property's name and value.
func appendAttributes(dst []byte, a *store.Attributes) []byte {
	dst = binary.AppendVarint(dst, a.Time)
	for _, text := range [...]string{a.Amount, a.Label, a.Key, a.Booking} {
		dst = codec.AppendText(dst, text)
	}
	if len(a.Properties) == 0 {
		return dst
	}
	for _, name := range slices.Sorted(maps.Keys(a.Properties)) {
		dst = codec.AppendText(codec.AppendText(dst, name), a.Properties[name])
	}
	return dst
}

// EdgesOf returns the edges of a per-edge cycle from a log.
func EdgesOf(c index.Named) ([]naming.Edge, error) {
	edges := make([]naming.Edge, len(c.Steps))
	for i, step := range c.Steps {
		e, r := &edges[i], codec.Varints{Data: step.Attributes}
		e.Vertex, e.Next = step.Vertex, c.Steps[(i+1)%len(c.Steps)].Vertex
		e.From, e.To = cmp.Or(step.From, e.Vertex), cmp.Or(step.To, e.Next)
		e.Time, e.Amount, e.Label, e.Key, e.Booking = r.Signed(), string(r.Bytes()), string(r.Bytes()), string(r.Bytes()), string(r.Bytes())
		if len(r.Data) > 0 {
			e.Properties = map[string]string{}
		}
		for len(r.Data) > 0 {
			name := string(r.Bytes())
			e.Properties[name] = string(r.Bytes())
		}
		if r.Bad {
			return nil, codec.Damaged("an edge in the log is malformed")
		}
	}
	return edges, nil
}
