package planner

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/text/lookalike"
)

// ErrNoVertex is exported and documented by package db.
var ErrNoVertex = errors.New("no such vertex")

// lookUpNames gives the search the vertices that the query names. A member stands for the vertex that it is
// merged into, but only the member itself is avoided.
func (r *Run) lookUpNames(mustExist bool) error {
	q, through := &r.query, []uint32{}
	names := q.Through
	if e := q.ThroughEdge; e != nil {
		names = append(slices.Clip(names), e.From, e.To)
	}
	for _, name := range names {
		v, _, err := r.lookUp(name, mustExist)
		if err != nil {
			return err
		}
		if v == lens.Absent {
			r.lacksName = true
			return nil
		}
		through = append(through, r.lens.MergedOf(v))
	}
	r.search.Through = through[:len(q.Through):len(q.Through)]
	if ends := through[len(q.Through):]; len(ends) > 0 {
		r.search.ThroughEdge = &cycles.Edge{From: ends[0], To: ends[1]}
	}
	for _, name := range q.Avoid {
		switch v, isMember, err := r.lookUp(name, mustExist); {
		case err != nil:
			return err
		case v == lens.Absent:
		case !isMember:
			r.search.Avoid = append(r.search.Avoid, v)
		case r.lens.AvoidedMembers == nil:
			r.lens.AvoidedMembers = map[uint32]bool{v: true}
		default:
			r.lens.AvoidedMembers[v] = true
		}
	}
	return nil
}

// lookUp prefers a merged vertex to a stored one of the same name.
func (r *Run) lookUp(name string, mustExist bool) (v uint32, isMember bool, err error) {
	m := r.lens.Merger
	if m != nil {
		if v, known := m.ByValue[name]; known && slices.ContainsFunc(r.lens.MembersOf(v), r.lens.Exists) {
			return v, false, nil
		}
	}
	v, err = LookUp(r.view, name, mustExist)
	if errors.Is(err, ErrNoVertex) && !mustExist {
		return lens.Absent, false, nil
	}
	return v, m != nil, err
}

// LookUp returns a vertex's id, or an error. Suggesting similar names in it takes some milliseconds.
func LookUp(view *store.View, name string, suggest bool) (uint32, error) {
	id, found, err := view.ID(name)
	if found || err != nil {
		return id, err
	}
	if !suggest {
		return 0, fmt.Errorf("%w: %q", ErrNoVertex, name)
	}
	similar, err := similarNames(view, name)
	if err != nil {
		return 0, err
	}
	if len(similar) == 0 {
		return 0, fmt.Errorf("%w: %q; names must match exactly", ErrNoVertex, name)
	}
	return 0, fmt.Errorf("%w: %q; did you mean %s?", ErrNoVertex, name, strings.Join(similar, " or "))
}

// similarNames returns up to three quoted names. In a large graph it looks only at names that begin
// as the wanted one does, and failing that at those that contain it.
func similarNames(view *store.View, name string) ([]string, error) {
	const mostScanned, mostShown, mostCompared = 200_000, 3, 128
	const leastPart, mostSearchedForPart = 4, 5_000_000
	type candidate struct {
		name     string
		distance int
	}
	var near []candidate
	wanted := strings.ToLower(strings.TrimSpace(name))
	allowed := min(2, 1+len(wanted)/5)
	prefix, scanned := "", 0
	if view.Vertices > mostScanned {
		prefix = name[:len(name)/2]
	}
	err := view.ScanVertices(prefix, func(other string, _ uint32) bool {
		folded, distance := strings.ToLower(other), allowed+1
		if gap := len(folded) - len(wanted); -allowed <= gap && gap <= allowed && len(wanted) <= mostCompared {
			distance = lookalike.EditDistance(wanted, folded)
		}
		if distance <= allowed || (len(wanted) >= 3 && strings.HasPrefix(folded, wanted)) {
			near = append(near, candidate{other, distance})
		}
		scanned++
		return scanned < mostScanned
	})
	if len(near) == 0 && len(name) >= leastPart && view.Vertices <= mostSearchedForPart && err == nil {
		err = view.ScanVertices("", func(other string, _ uint32) bool {
			if strings.Contains(other, name) { // as an account is of its bank and its number
				near = append(near, candidate{other, len(other)})
			}
			return len(near) < mostShown
		})
	}
	slices.SortStableFunc(near, func(a, b candidate) int { return cmp.Compare(a.distance, b.distance) })
	var quoted []string
	for _, c := range near[:min(len(near), mostShown)] {
		quoted = append(quoted, strconv.Quote(c.name))
	}
	return quoted, err
}
