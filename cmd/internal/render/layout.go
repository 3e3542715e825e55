package render

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

// A point of the plane is a complex number, which has the arithmetic that a layout needs.
type point = complex128

func scale(p point, by float64) point { return p * complex(by, 0) }

// direction returns a point's unit vector, or any for the origin.
func direction(p point) point {
	if p == 0 {
		return 1
	}
	return scale(p, 1/cmplx.Abs(p))
}

// arrange places boxes of the given half sizes so that arrows are about unit long and no boxes
// touch. Each connected part is laid out alone, and the parts are set in rows.
func (p *Picture) arrange(sizes []point, unit float64) []point {
	if p.OfPaths {
		return p.arrangeInColumns(sizes, unit)
	}
	hops, neighbors := p.hops(), p.neighbors()
	places, placed := make([]point, len(p.Names)), make([]bool, len(p.Names))
	rowWidth := unit * (1 + 1.6*math.Sqrt(float64(len(p.Names))))
	var corner point
	var rowHeight float64
	for v := range places {
		if placed[v] {
			continue
		}
		part := walk(neighbors, v, placed)
		isRing := !slices.ContainsFunc(part, func(u int) bool { return countOf(hops[u], 1) > 2 })
		if isRing && p.Bare && len(part) > mostOnFlatRing {
			placeOnOval(places, part, sizes)
		} else {
			placeOnCircle(places, part, unit)
			if !isRing {
				relax(places, part, hops, unit)
			}
			if p.Bare {
				flatten(places, part)
			}
			separate(places, part, sizes)
		}
		low, high := bounds(places, part, sizes)
		size := high - low + complex(unit*0.6, unit*0.6)
		if real(corner) > 0 && real(corner+size) > rowWidth {
			corner, rowHeight = complex(0, imag(corner)+rowHeight), 0
		}
		for _, u := range part {
			places[u] += corner - low
		}
		corner, rowHeight = corner+complex(real(size), 0), max(rowHeight, imag(size))
	}
	return places
}

// walk returns the connected part of a vertex in depth-first order, which goes round a ring, and marks it as met.
func walk(neighbors [][]int, v int, isMet []bool) []int {
	part := []int{v}
	isMet[v] = true
	for _, u := range neighbors[v] {
		if !isMet[u] {
			part = append(part, walk(neighbors, u, isMet)...)
		}
	}
	return part
}

// placeOnCircle goes clockwise from the top.
func placeOnCircle(places []point, part []int, unit float64) {
	radius := unit / 2 / math.Sin(math.Pi/float64(max(2, len(part))))
	for i, u := range part {
		places[u] = cmplx.Rect(radius, 2*math.Pi*float64(i)/float64(len(part))-math.Pi/2)
		if len(part) == 2 {
			places[u] *= -1i
		}
	}
}

// mostOnFlatRing is the longest ring that fits a screen with room for a caption on each arrow.
const mostOnFlatRing = 3

// placeOnOval goes clockwise, down one side and up the other. Names are wide and low, so this takes much less
// room than a circle. Captions go beside the steep arrows.
func placeOnOval(places []point, ring []int, sizes []point) {
	const bulge, gap = 36, 56
	widest := real(sizes[slices.MaxFunc(ring, func(u, v int) int { return cmp.Compare(real(sizes[u]), real(sizes[v])) })])
	rows := (len(ring) + 1) / 2
	rowHeight := max(62, 230/float64(rows))
	odd := len(ring) % 2 // the top row then holds one vertex
	for i, u := range ring {
		row, side := i, 1.0
		if i >= rows {
			row, side = len(ring)-1+odd-i, -1
		}
		x := side * (widest + gap + bulge*math.Sin(math.Pi*float64(row)/float64(rows-1)))
		if i == 0 && odd == 1 {
			x = 0
		}
		places[u] = complex(x, float64(row)*rowHeight)
	}
}

func countOf(values []int, wanted int) (n int) {
	for _, v := range values {
		if v == wanted {
			n++
		}
	}
	return n
}

// neighbors lists for each vertex those that its arrows lead to, and then those that they come from.
func (p *Picture) neighbors() [][]int {
	neighbors := make([][]int, len(p.Names))
	for _, a := range p.Arrows {
		neighbors[a.From] = append(neighbors[a.From], a.To)
	}
	for _, a := range p.Arrows {
		neighbors[a.To] = append(neighbors[a.To], a.From)
	}
	return neighbors
}

// hops returns the number of arrows between each two vertices, or -1.
func (p *Picture) hops() [][]int {
	neighbors, hops := p.neighbors(), make([][]int, len(p.Names))
	for v := range hops {
		hops[v] = slices.Repeat([]int{-1}, len(hops))
		hops[v][v] = 0
		for queue := []int{v}; len(queue) > 0; queue = queue[1:] {
			for _, u := range neighbors[queue[0]] {
				if hops[v][u] < 0 {
					hops[v][u], queue = hops[v][queue[0]]+1, append(queue, u)
				}
			}
		}
	}
	return hops
}

// relax moves each vertex in turn to where its distances best match its hops (stress majorization).
// A crowded part gets longer arrows, so that there is room around its hubs.
func relax(places []point, part []int, hops [][]int, unit float64) {
	widest := 1
	for _, u := range part {
		widest = max(widest, slices.Max(hops[u]))
	}
	unit *= max(1, 0.75*math.Sqrt(float64(len(part)))/float64(widest))
	for range 200 {
		for _, u := range part {
			var sum point
			var weights float64
			for _, v := range part {
				if d := float64(hops[u][v]); v != u {
					sum += scale(places[v]+scale(direction(places[u]-places[v]), d*unit), 1/(d*d))
					weights += 1 / (d * d)
				}
			}
			places[u] = scale(sum, 1/weights)
		}
	}
}

// flatten turns a part so that its long axis lies level, and then makes it lower.
func flatten(places []point, part []int) {
	var center, squares point // a square has twice the angle, so opposite directions add up
	var spread float64
	for _, u := range part {
		center += scale(places[u], 1/float64(len(part)))
	}
	for _, u := range part {
		square := (places[u] - center) * (places[u] - center)
		squares += square
		spread += cmplx.Abs(square)
	}
	turn := point(1)
	if cmplx.Abs(squares) > spread/100 { // a circle has no such axis
		turn = cmplx.Rect(1, -cmplx.Phase(squares)/2)
	}
	for _, u := range part {
		turned := (places[u] - center) * turn
		places[u] = complex(real(turned), 0.7*imag(turned))
	}
}

// separate pushes apart boxes that are too close. Where that does not settle, the whole part grows.
func separate(places []point, part []int, sizes []point) {
	const gap = 26
	for round, moved := 0, true; moved; round++ {
		moved = false
		if round%50 == 49 {
			for _, u := range part {
				places[u] = scale(places[u], 1.1)
			}
		}
		for i, u := range part {
			for _, v := range part[:i] {
				apart, need := places[u]-places[v], sizes[u]+sizes[v]
				if overlap := min(real(need)-math.Abs(real(apart)), imag(need)-math.Abs(imag(apart))) + gap; overlap > 0 {
					push := scale(direction(apart), overlap/2+1)
					places[u], places[v], moved = places[u]+push, places[v]-push, true
				}
			}
		}
	}
}

func bounds(places []point, part []int, sizes []point) (low, high point) {
	low, high = places[part[0]], places[part[0]]
	for _, u := range part {
		low, high = widen(low, high, places[u], sizes[u])
	}
	return low, high
}

// widen grows a rectangle to hold a box.
func widen(low, high, center, size point) (point, point) {
	a, b := center-size, center+size
	return complex(min(real(low), real(a)), min(imag(low), imag(a))), complex(max(real(high), real(b)), max(imag(high), imag(b)))
}
