package render

import (
	"cmp"
	"math"
	"slices"
)

// arrangeInColumns lays paths out from left to right. Each column is ordered by the mean height of its vertices'
// neighbors, a few times over, which undoes most crossings.
func (p *Picture) arrangeInColumns(sizes []point, unit float64) []point {
	const rounds = 6
	columns, places := p.columns(), make([]point, len(p.Names))
	neighbors, gap := p.neighbors(), unit*0.9
	if p.Bare { // a screen is narrow, and writes its captions above the arrows
		unit, gap = 150, 70
	}
	height := make([]float64, len(p.Names))
	for round := range rounds {
		left := 0.0
		for i, column := range columns {
			for _, v := range column {
				height[v] = 0
				for _, u := range neighbors[v] {
					height[v] += imag(places[u]) / float64(len(neighbors[v]))
				}
			}
			if round > 0 {
				slices.SortStableFunc(column, func(u, v int) int { return cmp.Compare(height[u], height[v]) })
			}
			halfWidth := real(sizes[slices.MaxFunc(column, func(u, v int) int { return cmp.Compare(real(sizes[u]), real(sizes[v])) })])
			for row, v := range column {
				places[v] = complex(left+halfWidth, (float64(row)-float64(len(column)-1)/2)*0.6*unit+p.lift(columns, i)*unit)
			}
			left += 2*halfWidth + gap
		}
	}
	return places
}

// lift moves a column off the axis if an arrow passes over it, which would otherwise run through its middle vertex.
func (p *Picture) lift(columns [][]int, column int) float64 {
	before := slices.Concat(columns[:column]...)
	isPassed := slices.ContainsFunc(p.Arrows, func(a Arrow) bool {
		touches := slices.Contains(columns[column], a.From) || slices.Contains(columns[column], a.To)
		return !touches && slices.Contains(before, a.From) != slices.Contains(before, a.To)
	})
	if !isPassed || len(columns[column])%2 == 0 {
		return 0
	}
	return -0.45 * math.Sqrt(math.Sin(math.Pi*float64(column)/float64(len(columns)-1)))
}

// columns puts each vertex behind all that come before it on a path, as far as the paths agree on that.
func (p *Picture) columns() (columns [][]int) {
	after := make([][]int, len(p.Names))
	for _, route := range p.routes {
		for i := 1; i < len(route); i++ {
			if u, v := p.vertexOf[route[i-1]], p.vertexOf[route[i]]; !slices.Contains(after[u], v) {
				after[u] = append(after[u], v)
			}
		}
	}
	// A depth-first search finishes vertices against the direction of every step that closes no cycle.
	var finished []int
	isMet := make([]bool, len(p.Names))
	var visit func(v int)
	visit = func(v int) {
		if !isMet[v] {
			isMet[v] = true
			for _, w := range after[v] {
				visit(w)
			}
			finished = append(finished, v)
		}
	}
	for v := range p.Names {
		visit(v)
	}
	columnOf := make([]int, len(p.Names))
	for _, v := range slices.Backward(finished) {
		if columnOf[v] == len(columns) {
			columns = append(columns, nil)
		}
		columns[columnOf[v]] = append(columns[columnOf[v]], v)
		for _, w := range after[v] {
			columnOf[w] = max(columnOf[w], columnOf[v]+1)
		}
	}
	return columns
}
