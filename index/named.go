package index

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// Named is a cycle as a log holds it: without numbers, so that it outlasts its graph. Its memory belongs to whoever hands it over.
type Named struct {
	Steps []Step
	// Choices is how many choices of edges it stands for, where that is known.
	Choices uint64
}

// Step is a vertex of a cycle and, if the index is per-edge, the edge that leaves it.
type Step struct {
	Vertex string
	// From and To are the edge's ends where they differ from the cycle's vertices, as they do between merged ones.
	From, To string
	// Attributes is the rest of the edge, in a form of the owner's choice. Equal edges must have equal bytes.
	Attributes []byte
}

func (s *Step) append(dst []byte) []byte {
	dst = codec.AppendText(dst, s.Vertex)
	if len(s.Attributes) == 0 {
		return append(dst, 0)
	}
	return codec.AppendText(codec.AppendText(appendBytes(dst, s.Attributes), s.From), s.To)
}

func readStep(r *codec.Varints) Step {
	s := Step{Vertex: string(r.Bytes()), Attributes: r.Bytes()}
	if len(s.Attributes) > 0 {
		s.From, s.To = string(r.Bytes()), string(r.Bytes())
	}
	return s
}

func appendBytes(dst, data []byte) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(data))), data...)
}

// Sameness says when two named cycles are one. That never depends on where they start.
type Sameness struct {
	// IsUndirected takes a cycle and its mirror for the same.
	IsUndirected bool
	// IsByEdges tells cycles on the same vertices apart. Otherwise their edges are only an example.
	IsByEdges bool
}

// appendStep appends what counts of a cycle's step. Two cycles are the same just if they have the same such steps.
func (s Sameness) appendStep(dst []byte, steps []Step, i int) []byte {
	step, next := &steps[i], 0
	if i+1 < len(steps) {
		next = i + 1
	}
	tail, head, from, to := step.Vertex, steps[next].Vertex, step.From, step.To
	if s.IsUndirected && (head < tail || (head == tail && to < from)) {
		tail, head, from, to = head, tail, to, from
	}
	dst = codec.AppendText(codec.AppendText(dst, tail), head)
	if s.IsByEdges {
		dst = appendBytes(codec.AppendText(codec.AppendText(dst, from), to), step.Attributes)
	}
	return dst
}

// digest is a cycle's term in [Log.Sum]. It is stored, and so must never change.
func (s Sameness) digest(c Named) uint64 {
	var room [128]byte
	var sum uint64
	for i := range c.Steps {
		sum += xxhash.Sum64(s.appendStep(room[:0], c.Steps, i))
	}
	return xxhash.Sum64(binary.BigEndian.AppendUint64(room[:0], sum)) // or cycles that swap edges would sum to the same
}

// fingerprint tells a cycle from all others, however many they are.
func (s Sameness) fingerprint(c Named) [sha256.Size]byte {
	steps := make([][]byte, len(c.Steps))
	for i := range steps {
		steps[i] = s.appendStep(nil, c.Steps, i)
	}
	slices.SortFunc(steps, bytes.Compare)
	return sha256.Sum256(slices.Concat(steps...))
}

// State is the cycles of an index at one time, with the means to name them.
type State struct {
	Cycles Search
	// Name may leave out the example of a distinct ring, unless that is wanted.
	Name func(c Cycle, wantsExample bool) (Named, error)
}

func (s Sameness) sum(state State) (sum uint64, err error) {
	err = state.Cycles.each(func(c Cycle) error {
		named, err := state.Name(c, false)
		sum += s.digest(named)
		return err
	})
	return sum, err
}
