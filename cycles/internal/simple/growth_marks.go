package simple

import (
	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
)

// This file counts the short cycles that an arrival closes with no region, which would cost several times as much.
//
// They are the paths from its head s back to its tail t. Let A be the successors of s but t, and C the predecessors of t
// but s. No list holds its own vertex, so neither set has s or t, and a walk can repeat no vertex at once.
//
//	s a t      is a path for each a in both A and C.
//	s a c t    is a path for each edge from A to C.
//	s a b c t  is a path unless b is s or t, or a is c. So sum, over each other b, its edges from A times its edges
//	           to C. Then take off, for each a in both sets, the other b that it has an edge to and an edge from.
//
// All of it holds with the edges turned round, so s stands for whichever end has the shorter list.

// longestByMarks is the greatest length of those cycles.
const longestByMarks = 5

// countsByMarks reports whether the worker's cycles from length 3 on are counted so.
func (w *searchWorker) countsByMarks() bool {
	return w.counter != nil && w.MaxLength <= longestByMarks && w.Force != schedule.BySearch && RulesOf(&w.Search).Within(RuleThroughEdge|RuleAvoid)
}

func (w *searchWorker) countByMarks(e flat.Edge) {
	if w.MaxLength < 3 {
		return
	}
	v := w.view
	m := marking{view: v, s: e.To, t: e.From, out: 0, in: v.side(false), marks: v.marks}
	if len(m.marks) < v.vertices {
		m.marks = make([]uint32, v.vertices+v.vertices/16)
	}
	v.marks = nil // in case a source panics
	if len(v.Out(m.s)) > len(v.In(m.t)) {
		m.s, m.t, m.out, m.in = m.t, m.s, m.in, m.out
	}
	for length, n := range m.count(w.MaxLength) {
		if n > 0 && w.allows(length) {
			w.counter.add(length, n)
		}
	}
	v.marks = m.marks
	w.workLeft -= m.work
}

// marking is one count, in the terms of the top of this file.
type marking struct {
	view    *growingView
	s, t    uint32
	out, in int // the sides of the view
	marks   []uint32
	work    int
}

func (m *marking) list(side int, v uint32) []uint32 {
	list := m.view.list(side, v)
	m.work += flat.ListCost + len(list)
	return list
}

// count returns the cycles of each length from 3 up to the longest.
func (m *marking) count(longest int) (cycles [longestByMarks + 1]uint64) {
	firsts, lasts, marks := m.list(m.out, m.s), m.list(m.in, m.t), m.marks
	for _, c := range lasts {
		marks[c] = 1
	}
	marks[m.s] = 0
	var repeating uint64
	for _, a := range firsts {
		cycles[3] += uint64(marks[a])
		if longest == 4 && a != m.t {
			cycles[4] += sumOf(marks, m.list(m.out, a))
		} else if longest == 5 && marks[a] != 0 {
			repeating += m.returnsTo(a)
		}
	}
	for _, c := range lasts {
		marks[c] = 0
	}
	if longest == 5 {
		cycles[4], cycles[5] = m.meetInTheMiddle(firsts, lasts)
		cycles[5] -= repeating
	}
	return cycles
}

// meetInTheMiddle returns the edges from A to C, and the walks from A to C by way of a vertex that is neither s nor t.
func (m *marking) meetInTheMiddle(firsts, lasts []uint32) (edges, walks uint64) {
	marks, began := m.marks, m.work
	for _, a := range firsts {
		if a != m.t {
			for _, b := range m.list(m.out, a) {
				marks[b]++
			}
		}
	}
	marked := m.work - began
	marks[m.s], marks[m.t] = 0, 0
	for _, c := range lasts {
		if c != m.s {
			edges += uint64(marks[c])
			walks += sumOf(marks, m.list(m.in, c))
		}
	}
	const clearedPerMark = 16 // in the time that it takes to find one again
	if marked*clearedPerMark > len(marks) {
		clear(marks)
		return edges, walks
	}
	for _, a := range firsts {
		if a != m.t {
			for _, b := range m.view.list(m.out, a) {
				marks[b] = 0
			}
		}
	}
	return edges, walks
}

// returnsTo counts the vertices but s and t that a vertex of both A and C has an edge to and an edge from.
func (m *marking) returnsTo(a uint32) (n uint64) {
	short, long := m.view.list(m.out, a), m.view.list(m.in, a)
	if m.view.undirected {
		return uint64(len(short) - 2)
	}
	if len(short) > len(long) {
		short, long = long, short
	}
	m.work += len(short)
	for _, b := range short {
		n += uint64(flat.Bit(b != m.s && b != m.t && flat.Contains(long, b)))
	}
	return n
}

func sumOf(marks, vertices []uint32) (sum uint64) {
	for ; len(vertices) >= 4; vertices = vertices[4:] {
		sum += uint64(marks[vertices[0]]) + uint64(marks[vertices[1]]) + uint64(marks[vertices[2]]) + uint64(marks[vertices[3]])
	}
	for _, v := range vertices {
		sum += uint64(marks[v])
	}
	return sum
}
