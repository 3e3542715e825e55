package lens

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/text/lookalike"
)

// ErrNoVertex is exported and documented by package db.
var ErrNoVertex = errors.New("no such vertex")

// Find returns the vertex of a name, and whether that is a member of a merged one. It prefers a merged vertex to a stored
// one of the same name. Unless the name must exist, an unknown one is [Absent].
func (l *Lens) Find(name string, mustExist bool) (v uint32, isMember bool, err error) {
	m := l.Merger
	if m != nil {
		if v, known := m.ByValue[name]; known && slices.ContainsFunc(l.MembersOf(v), l.Exists) {
			return v, false, nil
		}
	}
	v, err = LookUp(l.View, name, mustExist)
	if errors.Is(err, ErrNoVertex) && !mustExist {
		return Absent, false, nil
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
