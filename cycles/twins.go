package cycles

import (
	"unsafe"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/flow"
	"github.com/lcdb-go/lcdb/cycles/internal/multi"
)

// The types that users read are declared in this package. The machinery below it cannot import them, and
// has twins of the same layout, so that nothing is copied on the way down or up.

// These conversions compile only while the twins are alike.
var (
	_ = flat.Edge(Edge{})
	_ = multi.Link(Link{})
	_ = flow.Arc(Arc{})
)

type twin interface {
	Edge | flat.Edge | Link | multi.Link | Arc | flow.Arc
}

// twins returns a list as one of its items' twins, in the same memory.
func twins[To, From twin](list []From) []To { return *(*[]To)(unsafe.Pointer(&list)) }

// graphOf returns the [Graph] whose only field is core.
func graphOf(core *flat.Graph) *Graph { return (*Graph)(unsafe.Pointer(core)) }

// coreOf lets the machinery see that a source lies in flat arrays.
func coreOf(source Source) flat.Source {
	if g, inMemory := source.(*Graph); inMemory {
		return &g.core
	}
	return source
}

func linkCoreOf(source LinkSource) multi.LinkSource {
	if g, inMemory := source.(*Multigraph); inMemory {
		return g.core
	}
	return linkSourceCore{source}
}

type linkSourceCore struct{ LinkSource }

func (s linkSourceCore) Leaving(v uint32) []multi.Link {
	return twins[multi.Link](s.LinkSource.Leaving(v))
}

func (s linkSourceCore) Entering(v uint32) []multi.Link {
	return twins[multi.Link](s.LinkSource.Entering(v))
}

func coreFill(fill func(add func([]Link)) error) func(func([]multi.Link)) error {
	return func(add func([]multi.Link)) error {
		return fill(func(links []Link) { add(twins[multi.Link](links)) })
	}
}
