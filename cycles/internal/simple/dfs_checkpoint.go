package simple

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
)

// checkpoint is a saved stack from which a search goes on, until fewer than base frames are left. If
// that is only the top frame, a task's range says which of its successors to try.
type checkpoint struct {
	region  *Region
	frames  []frame
	base    int
	shallow bool          // only the cycles in which the successor is last but one
	shared  *sharedRegion // holds the region; nil while the region finder still owns it
}

// startFrame is the stack with which the search of a region begins. It must not be changed.
var startFrame = []frame{{vertex: StartLocal}}

// dividedFrames is how many frames become tasks of their own. The rest stay together, because
// each task pays for restoring the whole stack.
const dividedFrames = 12

// unfinished turns the open frames into tasks, deepest first.
func (d *dfs) unfinished(from *checkpoint) []schedule.Task {
	shared := from.shared
	frames := slices.Clone(d.frames)
	if shared == nil {
		shared = d.Share()
	}
	r := &shared.Region
	var rest []schedule.Task
	for n := len(frames); n >= from.base; n-- {
		f := frames[n-1]
		switch {
		case f.next == f.end:
		case n == len(from.frames) && n == from.base && from.shared != nil:
			rest = append(rest, schedule.Task{Checkpoint: from, Lo: int(f.next), Hi: int(f.end)})
		case n > from.base && len(rest) == d.dividedFrames:
			return append(rest, schedule.Task{Checkpoint: &checkpoint{region: r, frames: frames[:n], base: from.base, shared: shared}, Hi: 1})
		default:
			rest = append(rest, schedule.Task{Checkpoint: &checkpoint{region: r, frames: frames[:n], base: n, shared: shared}, Lo: int(f.next), Hi: int(f.end)})
		}
	}
	return rest
}

// sharedRegion is a copy of a region that all workers may read. The last to finish with it puts it
// back for reuse.
type sharedRegion struct {
	Region
	references atomic.Int64 // one for each unit of work that still needs the region
}

var sharedRegionPool = sync.Pool{New: func() any { return new(sharedRegion) }}

// Share returns a copy that outlives the next use of the region finder that made r.
func (r *Region) Share() *sharedRegion {
	s := sharedRegionPool.Get().(*sharedRegion)
	old := s.Region
	s.Region = *r
	copied := func(room, values []uint32) []uint32 { return append(room[:0], values...) }
	s.Global = copied(old.Global, r.Global)
	s.within = copied(old.within, r.within)
	s.succ = copied(old.succ, r.succ)
	s.heads = copied(old.heads, r.heads)
	s.nearTails = flat.Lists{Start: copied(old.nearTails.Start, r.nearTails.Start), Items: copied(old.nearTails.Items, r.nearTails.Items)}
	s.spans = flat.Resized(old.spans, len(r.spans))
	copy(s.spans, r.spans)
	return s
}

// release drops the references of a task of done units, and adds those of the tasks that remain of it.
// When none is left, the copy goes back to the pool.
func (s *sharedRegion) release(done int, rest []schedule.Task) {
	for _, t := range rest {
		done -= t.Hi - t.Lo
	}
	if s.references.Add(int64(-done)) == 0 {
		sharedRegionPool.Put(s)
	}
}
