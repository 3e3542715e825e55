package layers

import (
	"cmp"
	"slices"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// Reader looks up single lists, pairs and edges of a stack that is not partial. It follows the stack as
// that changes. It is for one goroutine at a time, and must be closed.
type Reader struct {
	stack *Stack
	runs  []*runReader

	// Memory that one call leaves to the next.
	logged        []Change
	entries, sums []pairs.Entry
	gone          []columns.Row
}

// runReader holds what has been read of one run.
type runReader struct {
	*Run
	storage Storage
	out, in *pairs.Reader
	rows    rowTable
}

// rowTable finds the rows of a run.
type rowTable interface {
	Find(id columns.ID) (columns.Row, bool, error)
	AppendRows(rows []columns.Row, first, last columns.ID) ([]columns.Row, error)
}

// NewReader returns a reader that has read nothing yet.
func NewReader(s *Stack) *Reader { return &Reader{stack: s} }

// Close frees the reader's iterators. It may be used again.
func (r *Reader) Close() (err error) {
	for _, run := range r.runs {
		err = cmp.Or(err, run.storage.Close())
	}
	r.runs = nil
	return err
}

func (r *Reader) readerOf(run *Run) *runReader {
	for _, known := range r.runs {
		if known.Area == run.Area {
			return known
		}
	}
	storage, limit := r.stack.Disk.Open(run.Area), r.stack.Limit
	fresh := &runReader{Run: run, storage: storage, out: pairs.NewReader(Out.Table(limit), storage), in: pairs.NewReader(In.Table(limit), storage)}
	fresh.rows = columns.NewTable(storage, outLists(storage, limit))
	if run.unchunked() {
		fresh.rows = &unchunkedRows{in: storage}
	}
	r.runs = append(r.runs, fresh)
	return fresh
}

// Selection is the pairs of a vertex in one direction, or a single pair.
type Selection struct {
	direction   Direction
	first, last pairs.Pair
}

// ListOf selects the out-list or the in-list of a vertex.
func ListOf(d Direction, v uint32) Selection {
	first, last := pairs.Row(v)
	return Selection{d, first, last}
}

// PairOf selects the edges from u to v.
func PairOf(u, v uint32) Selection { return Selection{Out, pairs.Make(u, v), pairs.Make(u, v)} }

func (r *Reader) changesIn(s Selection) []Change {
	by, id := byTail, columns.ID{Pair: s.first}
	if s.first == s.last {
		by = byEnds
	} else if s.direction == In {
		by, id.Pair = byHead, s.first.Reversed()
	}
	return r.changesLike(by, id)
}

func (r *Reader) changesLike(by lookup, id columns.ID) []Change {
	r.logged = r.logged[:0]
	r.stack.Log.visitMatches(by, id, func(c *Change) bool {
		r.logged = append(r.logged, *c)
		return true
	})
	return r.logged
}

// readEntries sets entries to the selected pairs of a run.
func (r *Reader) readEntries(run *runReader, s Selection) error {
	pages := run.out
	if s.direction == In {
		pages = run.in
	}
	r.entries = r.entries[:0]
	return pairs.Visit(pages, s.first, s.last, func(part []pairs.Entry) bool {
		r.entries = append(r.entries, part...)
		return true
	})
}

// Entries returns the selected pairs in order, as they lie in their table. They are valid until the next call.
func (r *Reader) Entries(s Selection) ([]pairs.Entry, error) {
	r.sums = countsOf(r.sums, r.changesIn(s), s.direction)
	for _, side := range [...]Side{Removed, Added} {
		for run := range r.stack.runs(side) {
			if err := r.readEntries(r.readerOf(run), s); err != nil {
				return nil, err
			}
			r.addEntries(side)
		}
	}
	if slices.ContainsFunc(r.sums, func(e pairs.Entry) bool { return e.Count < 0 }) {
		return nil, errStrayRemoval()
	}
	return r.sums, nil
}

// addEntries adds the entries that have been read of a run to the sums.
func (r *Reader) addEntries(side Side) {
	for i := 0; i < len(r.entries) && side == Removed; i++ {
		r.entries[i].Count *= -1
	}
	switch n := len(r.entries); {
	case n == 0:
	case len(r.sums) == 0:
		r.sums, r.entries = r.entries, r.sums
	default:
		all, restOfRun, restOfSums := appendSum(r.entries, r.entries, r.sums)
		r.entries = append(append(all, restOfRun...), restOfSums...)
		r.sums = append(r.sums[:0], r.entries[n:]...)
	}
}

// Edges returns the selected edges in order of id, in the memory of dst.
func (r *Reader) Edges(dst []columns.Row, s Selection) ([]columns.Row, error) {
	return r.net(dst, r.changesIn(s), func(rows []columns.Row, run *Run) ([]columns.Row, error) {
		return r.appendEdges(rows, r.readerOf(run), s)
	})
}

// EdgesAt is [Reader.Edges] for the edges of a pair that have attributes and one time, which may be none. It does
// not read the pair's other edges.
func (r *Reader) EdgesAt(dst []columns.Row, p pairs.Pair, time int64) ([]columns.Row, error) {
	first, last := columns.ID{Pair: p, Time: time}, columns.ID{Pair: p, Time: time, Serial: bareMark}
	return r.net(dst, r.changesLike(byEndsAndTime, first), func(rows []columns.Row, run *Run) ([]columns.Row, error) {
		if !run.mayHold(first) {
			return rows, nil
		}
		return r.readerOf(run).rows.AppendRows(rows, first, last)
	})
}

// net returns what some changes and some rows of each run add, less what they remove.
func (r *Reader) net(dst []columns.Row, changes []Change, appendRows func([]columns.Row, *Run) ([]columns.Row, error)) ([]columns.Row, error) {
	sides := [2][]columns.Row{dst[:0], r.gone[:0]}
	for _, c := range changes {
		sides[c.Side] = append(sides[c.Side], c.Row)
	}
	for side := range sides {
		mixed := len(sides[side]) > 1
		for run := range r.stack.runs(Side(side)) {
			earlier := len(sides[side])
			var err error
			sides[side], err = appendRows(sides[side], run)
			if err != nil {
				return nil, err
			}
			mixed = mixed || (earlier > 0 && len(sides[side]) > earlier)
		}
		if mixed {
			sides[side] = byPair.sorted(sides[side])
		}
	}
	r.gone = sides[Removed]
	return subtract(sides[Added], sides[Removed])
}

// subtract takes sorted rows out of sorted rows, in place.
func subtract(rows, gone []columns.Row) ([]columns.Row, error) {
	if len(gone) == 0 {
		return rows, nil
	}
	kept := rows[:0]
	for _, row := range rows {
		if len(gone) > 0 && gone[0].ID == row.ID {
			gone = gone[1:]
		} else {
			kept = append(kept, row)
		}
	}
	if len(gone) > 0 {
		return nil, errStrayRemoval()
	}
	return kept, nil
}

func (r *Reader) appendEdges(rows []columns.Row, run *runReader, s Selection) (_ []columns.Row, err error) {
	if err := r.readEntries(run, s); err != nil {
		return nil, err
	}
	for _, e := range r.entries {
		if s.direction == In {
			e.Pair = e.Pair.Reversed()
		}
		start := len(rows)
		if run.Rows > 0 {
			rows, err = run.rows.AppendRows(rows, columns.FirstOf(e.Pair), columns.LastOf(e.Pair))
			if err != nil {
				return nil, err
			}
		}
		bare := e.Count - int64(len(rows)-start)
		if bare < 0 || bare > run.Edges-run.Rows {
			return nil, codec.Damaged("the count of a pair's edges does not match their attributes")
		}
		for range bare {
			rows = append(rows, Bare(e.Pair))
		}
	}
	return rows, nil
}

// Find returns the row that was added with an id. It may have been removed since.
func (r *Reader) Find(id columns.ID) (columns.Row, bool, error) { return r.find(Added, id) }

func (r *Reader) find(side Side, id columns.ID) (columns.Row, bool, error) {
	if c, found := r.stack.Log.find(side, id); found {
		return c.Row, true, nil
	}
	for run := range r.stack.runs(side) {
		if !run.mayHold(id) {
			continue
		}
		if row, found, err := r.readerOf(run).rows.Find(id); found || err != nil {
			return row, found, err
		}
	}
	return columns.Row{}, false, nil
}
