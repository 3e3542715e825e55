package formula

import (
	"iter"
	"math/bits"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/internal/base/parallel"
)

// matrix is a sparse matrix over the vertices. With no values, every entry is 1.
type matrix struct {
	flat.Lists
	values []uint64
}

func (m *matrix) at(slot uint32) uint64 {
	if m.values == nil {
		return 1
	}
	return m.values[slot]
}

// valuesOf returns those of a row, or nil if all are 1.
func (m *matrix) valuesOf(row uint32) []uint64 {
	if m.values == nil {
		return nil
	}
	return m.values[m.Start[row]:m.Start[row+1]]
}

func (m *matrix) transposed() *matrix {
	t := &matrix{Lists: m.Transpose()}
	if m.values != nil {
		t.values = make([]uint64, len(m.values))
		forEachMirror(&m.Lists, &t.Lists, func(slot, mirror uint32) { t.values[mirror] = m.values[slot] })
	}
	return t
}

// forEachMirror pairs the position of each entry with its position in the transpose.
func forEachMirror(l *flat.Lists, transpose *flat.Lists, visit func(slot, mirror uint32)) {
	next := append([]uint32(nil), transpose.Start...)
	for slot, w := range l.Items {
		visit(uint32(slot), next[w])
		next[w]++
	}
}

// algebra does the formula's arithmetic, and notes when an entry outgrows 64 bits.
type algebra struct {
	threads  int
	stop     *atomic.Bool
	overflow atomic.Bool
}

// narrow returns the low 64 bits, and notes an overflow if there are more.
func (a *algebra) narrow(w flat.Uint128) uint64 {
	if w.High != 0 && !a.overflow.Load() {
		a.overflow.Store(true)
	}
	return w.Low
}

func (a *algebra) multiply(x, y uint64) uint64 {
	high, low := bits.Mul64(x, y)
	return a.narrow(flat.Uint128{High: high, Low: low})
}

// inStripes shares out ranges of the rows of a matrix. newWork is called once for each goroutine.
func (a *algebra) inStripes(stripes []uint32, newWork func() func(stripe int, lo, hi uint32)) {
	parallel.Share(a.threads, len(stripes)-1, func(jobs iter.Seq[int]) {
		work := newWork()
		for i := range jobs {
			if !a.stop.Load() {
				work(i, stripes[i], stripes[i+1])
			}
		}
	})
}

// stripes returns the bounds of ranges of rows that hold about the same number of entries.
func stripes(l *flat.Lists) []uint32 {
	const size = 1 << 14
	bounds := []uint32{0}
	for v := uint32(1); int(v) < l.Len(); v++ {
		if first := bounds[len(bounds)-1]; l.Start[v]-l.Start[first]+v-first >= size {
			bounds = append(bounds, v)
		}
	}
	return append(bounds, uint32(l.Len()))
}

// hadamard multiplies two matrices entry by entry.
func (a *algebra) hadamard(x, y *matrix) *matrix {
	sameEntries := len(x.Items) > 0 && len(y.Items) == len(x.Items) && &x.Items[0] == &y.Items[0]
	switch {
	case sameEntries && x.values == nil:
		return y
	case sameEntries && y.values == nil:
		return x
	case sameEntries:
		return &matrix{x.Lists, a.times(x.values, y.values)}
	}
	stripes := stripes(&x.Lists)
	weighted := x.values != nil || y.values != nil
	parts := make([]matrix, len(stripes)-1)
	start := make([]uint32, x.Len()+1)
	a.inStripes(stripes, func() func(int, uint32, uint32) {
		var items []uint32
		var values []uint64
		return func(stripe int, lo, hi uint32) {
			items, values = items[:0], values[:0]
			for v := lo; v < hi; v++ {
				had := len(items)
				for i, j, iEnd, jEnd := x.Start[v], y.Start[v], x.Start[v+1], y.Start[v+1]; i < iEnd && j < jEnd; {
					p, q := x.Items[i], y.Items[j]
					if p == q && weighted {
						if value := a.multiply(x.at(i), y.at(j)); value != 0 {
							items, values = append(items, p), append(values, value)
						}
					} else if p == q {
						items = append(items, p)
					}
					i, j = i+uint32(flat.Bit(p <= q)), j+uint32(flat.Bit(q <= p))
				}
				start[v+1] = uint32(len(items) - had)
			}
			parts[stripe] = matrix{flat.Lists{Items: append([]uint32(nil), items...)}, append([]uint64(nil), values...)}
		}
	})
	flat.RunningSum(start)
	m := &matrix{Lists: flat.Lists{Start: start, Items: make([]uint32, 0, start[x.Len()])}}
	if weighted {
		m.values = make([]uint64, 0, cap(m.Items))
	}
	for _, part := range parts {
		m.Items = append(m.Items, part.Items...)
		m.values = append(m.values, part.values...)
	}
	return m
}

// scale multiplies rows and columns by vectors, of which nil is all ones.
func (a *algebra) scale(m *matrix, rows, columns []uint64) *matrix {
	values := make([]uint64, len(m.Items))
	for v := range uint32(m.Len()) {
		for i := m.Start[v]; i < m.Start[v+1]; i++ {
			values[i] = a.multiply(a.multiply(m.at(i), orOne(rows, v)), orOne(columns, m.Items[i]))
		}
	}
	return &matrix{m.Lists, values}
}

func orOne(vector []uint64, v uint32) uint64 {
	if vector == nil {
		return 1
	}
	return vector[v]
}

func (a *algebra) apply(m *matrix, vector []uint64) []uint64 {
	result := make([]uint64, m.Len())
	a.inStripes(stripes(&m.Lists), func() func(int, uint32, uint32) {
		return func(_ int, lo, hi uint32) {
			for v := lo; v < hi; v++ {
				result[v] = a.narrow(m.rowTimes(v, vector))
			}
		}
	})
	return result
}

// rowTimes multiplies a row by a vector, of which nil is all ones.
func (m *matrix) rowTimes(v uint32, vector []uint64) (sum flat.Uint128) {
	begin, end := m.Start[v], m.Start[v+1]
	switch {
	case m.values == nil && vector == nil:
		sum.Low = uint64(end - begin)
	case m.values == nil:
		for _, w := range m.Items[begin:end] {
			sum.Add(flat.Uint128{Low: vector[w]})
		}
	case vector == nil:
		for _, x := range m.values[begin:end] {
			sum.Add(flat.Uint128{Low: x})
		}
	default:
		for i := begin; i < end; i++ {
			sum.AddProduct(m.values[i], vector[m.Items[i]])
		}
	}
	return sum
}

func (a *algebra) times(x, y []uint64) []uint64 {
	result := make([]uint64, len(x))
	for v := range result {
		result[v] = a.multiply(x[v], y[v])
	}
	return result
}

// maskedProduct returns mask times, entry by entry, the product of left and the transpose of right. Of
// the two rows that meet in an entry it spreads out that of the lower vertex, and reads through the
// other, which is likely the shorter.
func (a *algebra) maskedProduct(mask, left, right *matrix) *matrix {
	half := func(mask, own, other *matrix) []uint64 {
		values := make([]uint64, len(mask.Items))
		a.inStripes(stripes(&mask.Lists), func() func(int, uint32, uint32) {
			spread := make([]uint64, mask.Len())
			return func(_ int, lo, hi uint32) {
				for u := lo; u < hi && !a.stop.Load(); u++ {
					above := uint32(len(flat.AtLeast(mask.Of(u), u)))
					if above == 0 {
						continue
					}
					for i := own.Start[u]; i < own.Start[u+1]; i++ {
						spread[own.Items[i]] = own.at(i)
					}
					for slot := mask.Start[u+1] - above; slot < mask.Start[u+1]; slot++ {
						values[slot] = a.multiply(mask.at(slot), a.dotRow(other, mask.Items[slot], spread))
					}
					for _, x := range own.Of(u) {
						spread[x] = 0
					}
				}
			}
		})
		return values
	}
	maskTransposed := mask.transposed()
	upper, lower := half(mask, left, right), half(maskTransposed, right, left)
	forEachMirror(&mask.Lists, &maskTransposed.Lists, func(slot, mirror uint32) { upper[slot] += lower[mirror] })
	return &matrix{mask.Lists, upper}
}

// dotRow multiplies a row by a vector. The entries that meet here count walks of at most four steps,
// so a plain sum of them cannot overflow, unless the formula is one that may wrap round.
func (a *algebra) dotRow(m *matrix, v uint32, vector []uint64) (sum uint64) {
	if m.values == nil {
		for _, x := range m.Of(v) {
			sum += vector[x]
		}
		return sum
	}
	return a.narrow(m.rowTimes(v, vector))
}
