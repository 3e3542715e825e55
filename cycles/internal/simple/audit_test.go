package simple

import (
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// audit holds each refusal and each barrier of one search to a plain search. A wrong barrier seldom costs a
// cycle, so this finds faults on graphs whose results would hide them.
type audit struct {
	// beginnings has the paths from which a cycle goes on to another vertex, as the search meets them. It
	// says whether the cycle is then a mirror image.
	beginnings map[string]bool

	mu    sync.Mutex
	fault string
}

func keyOf(path []uint32) string {
	key := make([]rune, len(path))
	for i, v := range path {
		key[i] = rune(v)
	}
	return string(key)
}

// asMet returns a cycle from the plan's home, and for an undirected one its mirror image too, if the plan meets that.
func asMet(p *Plan, cycle []uint32) (kept, mirror []uint32) {
	home := slices.Min(cycle)
	if p.HasHome() {
		home = p.Home()
	} else if p.homeSet != nil {
		home = p.Homes[slices.IndexFunc(p.Homes, func(v uint32) bool { return slices.Contains(cycle, v) })]
	}
	at := slices.Index(cycle, home)
	kept = slices.Concat(cycle[at:], cycle[:at])
	if !p.Source.Undirected() || len(cycle) < 3 {
		return kept, nil
	}
	mirror = slices.Clone(kept)
	slices.Reverse(mirror[1:])
	switch edge := p.ThroughEdge; {
	case edge == nil && kept[1] < mirror[1]:
		return kept, mirror
	case edge == nil:
		return mirror, kept
	case kept[1] == edge.To:
		return kept, nil
	}
	return mirror, nil
}

// auditedPlan returns a plan that is audited against the cycles that brute force has found.
func auditedPlan(t *testing.T, g flat.Source, search Search, cycles [][]uint32) (*Plan, *audit) {
	t.Helper()
	p, err := NewPlan(t.Context(), g, search)
	if err != nil {
		t.Fatal(err)
	}
	a := &audit{beginnings: map[string]bool{}}
	for _, isMirror := range []bool{true, false} {
		for _, c := range cycles {
			met, mirror := asMet(p, c)
			if isMirror {
				met = mirror
			}
			for n := 2; n < len(met); n++ {
				a.beginnings[keyOf(met[:n])] = isMirror
			}
		}
	}
	p.auditor = a
	return p, a
}

func (a *audit) fail(format string, args ...any) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.fault == "" {
		a.fault = fmt.Sprintf(format, args...)
	}
}

func (a *audit) refused(r *Region, path, steps []uint32) {
	for _, v := range steps {
		next := append(slices.Clip(path), r.Global[v])
		if isMirror, goesOn := a.beginnings[keyOf(next)]; goesOn && (!isMirror || !r.mirrored) {
			a.fail("a cycle begins with %v, but the last step was refused", next)
		}
	}
}

// barriersChanged finds the fewest edges home from each vertex past the stack, which no barrier may exceed.
func (a *audit) barriersChanged(d *dfs) {
	if len(d.raised) == 0 {
		return
	}
	fewest := slices.Repeat([]uint32{math.MaxUint32}, len(d.Global))
	for changed := true; changed; {
		changed = false
		for v := StartLocal + 1; int(v) < len(fewest); v++ {
			if d.stacked[v] != 0 {
				continue
			}
			was := fewest[v]
			if v < d.endWithin(1) && (!d.mirrored || len(d.path) < 2 || d.Global[v] > d.path[1]) {
				fewest[v] = 1
			}
			for _, w := range d.Successors(v) {
				fewest[v] = min(fewest[v]-1, fewest[w]) + 1
			}
			changed = changed || fewest[v] != was
		}
	}
	for v, edges := range fewest {
		if d.barrier[v] > edges {
			a.fail("after %v, vertex %d has the barrier %d, but gets home in %d edges", d.path, d.Global[v], d.barrier[v], edges)
		}
	}
}

// auditRegions checks that no vertex or edge of a cycle is dropped from its region, or thought further from home
// than it is, either as the region is found or once it is cut down to its components.
func (a *audit) auditRegions(p *Plan, cycles [][]uint32) {
	if p.homeSet != nil { // it takes the regions of several searches with a home
		return
	}
	finder := NewRegionFinder(p.Source, new(atomic.Bool))
	defer finder.Release()
	for _, c := range cycles {
		if len(c) < 3 {
			continue
		}
		met, _ := asMet(p, c)
		var r *Region
		if p.Local() {
			r = p.RegionAround(finder)
		} else if p.mayCloseLong(met[0]) {
			r = finder.Find(met[0], met[0], met[0], p.MaxLength)
		}
		if r == nil || !holds(r, met) {
			a.fail("the region lacks %v", met)
		} else if !r.KeepComponents(p.MinLength) || !holds(r, met) {
			a.fail("the components lack %v", met)
		}
	}
}

func holds(r *Region, cycle []uint32) bool {
	v, rest := StartLocal, cycle[len(r.Prefix)+1:]
	for i, global := range rest {
		s := r.spans[v]
		end := [...]uint32{s.near, s.second, s.end}[min(2, len(rest)-i-1)]
		at := slices.Index(r.heads[s.begin:end], global)
		if at < 0 {
			return false
		}
		if v = r.succ[int(s.begin)+at]; v >= r.endWithin(len(rest)-i) || r.Global[v] != global {
			return false
		}
	}
	return true
}
