package render

import (
	"fmt"
	"html"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/internal/text/textual"
)

// Sizes in pixels. Those of characters are generous guesses, since the reader chooses the font.
const (
	nameCharWidth    = 8.2
	captionCharWidth = 6.6
	captionHeight    = 13
	boxHalfHeight    = 15
)

// The colors of an arrow, and of one whose pair the baseline lacks.
const usualColor, newColor = "#66758c", "#c2410c"

// drawing is a picture on its way to SVG. Colors are attributes, which a page's style can overrule.
type drawing struct {
	*Picture
	places, sizes []point
	taken         [][2]point // centers and half sizes of what a caption should not cover
	low, high     point
	lines, texts  []byte
}

// shortened keeps both ends of a long name, by which people know addresses and accounts. A bare picture
// shortens as the lists beside it do, which of a path keep mostly its end.
func (p *Picture) shortened(name string) string {
	longest, head, tail := 24, 12, 8
	switch {
	case p.Bare && strings.Contains(name, "/"):
		longest, head, tail = 32, 9, 22
	case p.Bare:
		head, tail = 8, 6
	}
	runes := []rune(textual.Name(name))
	if len(runes) <= longest {
		return string(runes)
	}
	return string(runes[:head]) + "…" + string(runes[len(runes)-tail:])
}

// labels returns what is written on each vertex. Names that would be shortened alike stay whole.
func (p *Picture) labels() []string {
	labels, uses := make([]string, len(p.Names)), map[string]int{}
	for v, name := range p.Names {
		labels[v] = p.shortened(name)
		uses[labels[v]]++
	}
	for v, name := range p.Names {
		if p.HasWholeNames || uses[labels[v]] > 1 {
			labels[v] = textual.Name(name)
		}
	}
	return labels
}

func escapeXML(text string) string {
	return html.EscapeString(strings.NewReplacer("\ufffe", "\ufffd", "\uffff", "\ufffd").Replace(text))
}

// SVG returns the picture as an image. Vertices and arrows carry their numbers in data attributes.
func (p *Picture) SVG() []byte {
	d, unit, labels := &drawing{Picture: p}, 130.0, p.labels()
	for _, label := range labels {
		halfWidth := max(boxHalfHeight, 10+nameCharWidth*float64(widthOf(label))/2)
		d.sizes, unit = append(d.sizes, complex(halfWidth, boxHalfHeight)), max(unit, 80+1.4*halfWidth)
	}
	room := 0.0
	if p.Bare {
		room = 70
	}
	for _, a := range p.Arrows {
		room = max(room, 1.6*real(captionSize(a.Caption)))
	}
	d.places = p.arrange(d.sizes, unit+room)
	for v, place := range d.places {
		d.reserve(place, d.sizes[v])
	}
	d.drawArrows()
	for v, place := range d.places {
		corner := place - d.sizes[v]
		d.texts = fmt.Appendf(d.texts, `<g class="vertex" data-vertex="%d"><title>%s</title>`+
			`<rect x="%.1f" y="%.1f" width="%.1f" height="%d" rx="%d" fill="#eaf1fb" stroke="#2f5fa8" stroke-width="1.3"/>`+
			`<text x="%.1f" y="%.1f" font-size="13" fill="#14233c">%s</text></g>`+"\n",
			v, escapeXML(textual.Name(p.Names[v])), real(corner), imag(corner), 2*real(d.sizes[v]), 2*boxHalfHeight, boxHalfHeight,
			real(place), imag(place)+4.5, escapeXML(labels[v]))
	}
	if len(p.Names) == 0 {
		d.texts = []byte(`<text font-size="13" fill="#5b6575">no ` + Noun(p.OfPaths) + `s</text>` + "\n")
		d.reserve(0, 40+10i)
	}
	low, size := d.low-(20+20i), d.high-d.low+(40+40i)
	frame := fmt.Sprintf(`x="%.0f" y="%.0f" width="%.0f" height="%.0f"`, real(low), imag(low), real(size), imag(size))
	return fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="%.0f %.0f %.0f %.0f" width="%.0[3]f" height="%.0[4]f" `+
		`font-family="system-ui, sans-serif" text-anchor="middle" role="img" aria-label="%[5]s">`+"\n"+
		`<rect class="paper" %s fill="white"/>`+"\n%s%s</svg>\n",
		real(low), imag(low), real(size), imag(size), Plural(len(p.Cycles), Noun(p.OfPaths)), frame, d.lines, d.texts)
}

func (d *drawing) reserve(center, size point) {
	if len(d.taken) == 0 {
		d.low, d.high = center, center
	}
	d.taken = append(d.taken, [2]point{center, size})
	d.low, d.high = widen(d.low, d.high, center, size)
}

func captionSize(caption []string) (size point) {
	for _, line := range caption {
		size = complex(max(real(size), 3+captionCharWidth*float64(len(line))/2), imag(size)+captionHeight/2.0)
	}
	return size
}

// drawArrows bends the arrows between the same two vertices apart.
func (d *drawing) drawArrows() {
	key := func(a Arrow) [2]int { return [2]int{min(a.From, a.To), max(a.From, a.To)} }
	total, drawn := map[[2]int]float64{}, map[[2]int]float64{}
	for _, a := range d.Arrows {
		total[key(a)]++
	}
	for i, a := range d.Arrows {
		k := key(a)
		from, to := d.places[a.From], d.places[a.To]
		var c curve
		if a.From == a.To {
			height := 70 + 36*drawn[k]
			c = curve{from, from + complex(-height*0.7, -height), from + complex(height*0.7, -height), to}
		} else {
			spread := min(22+26*float64(len(a.Caption)), 320/total[k])
			if d.Bare {
				spread = 70
			}
			bend := scale(direction(d.places[k[1]]-d.places[k[0]])*1i, (drawn[k]-(total[k]-1)/2)*spread)
			// An arrow that passed behind another vertex would seem to end there.
			for _, swerve := range []float64{0, 30, -30, 55, -55, 85, -85, 0} {
				off := bend + scale(direction(d.places[k[1]]-d.places[k[0]])*1i, swerve)
				c = (curve{from, scale(2*from+to, 1.0/3) + off, scale(from+2*to, 1.0/3) + off, to})
				if total[k] > 1 || !d.crosses(c, a) {
					break
				}
			}
		}
		drawn[k]++
		d.drawArrow(i, c)
	}
}

func (d *drawing) crosses(c curve, a Arrow) bool {
	for t := 0.0; t < 1; t += 1.0 / 48 {
		on := c.at(t)
		for v, place := range d.places {
			if apart := on - place; v != a.From && v != a.To && math.Abs(real(apart)) < real(d.sizes[v])+3 && math.Abs(imag(apart)) < boxHalfHeight+3 {
				return true
			}
		}
	}
	return false
}

// curve is a cubic Bézier curve.
type curve [4]point

func (c curve) at(t float64) point { return c.blossom(t, t, t) }

// blossom evaluates the curve with its own parameter at each of the three steps. It gives the
// control points of any part of the curve.
func (c curve) blossom(ts ...float64) point {
	for step, t := range ts {
		for i := range 3 - step {
			c[i] += scale(c[i+1]-c[i], t)
		}
	}
	return c[0]
}

// leaving returns the parameter at which a curve, followed from one end, is clear of a vertex's box.
func (d *drawing) leaving(c curve, v int, t, step, margin float64) float64 {
	for ; math.Abs(t-0.5) > 0.02; t += step {
		off := c.at(t) - d.places[v]
		straight := real(d.sizes[v]) - boxHalfHeight
		if cmplx.Abs(complex(max(0, math.Abs(real(off))-straight), imag(off))) > boxHalfHeight+margin {
			break
		}
	}
	return t
}

func (d *drawing) drawArrow(number int, c curve) {
	a := d.Arrows[number]
	begin, end := d.leaving(c, a.From, 0, 0.002, 0), d.leaving(c, a.To, 1, -0.002, 1)
	tip, head := c.at(end), ""
	xy := func(p point) string { return fmt.Sprintf("%.1f %.1f", real(p), imag(p)) }
	class, color, width := "arrow", usualColor, 1.4
	if a.IsNew {
		class, color, width = "arrow new", newColor, 2.8
	}
	if !d.Undirected {
		for end > 0.5 && cmplx.Abs(c.at(end)-tip) < 9 { // the line ends inside the head
			end -= 0.002
		}
		back := scale(direction(c.at(end)-tip), 11)
		head = `<path class="head" d="M` + xy(tip) + "L" + xy(tip+back*(1+0.38i)) + "L" + xy(tip+back*(1-0.38i)) + `Z" fill="` + color + `"/>`
	}
	if a.IsFirst {
		dot := c.at(d.leaving(c, a.From, 0, 0.002, 5))
		head += fmt.Sprintf(`<circle class="first" cx="%.1f" cy="%.1f" r="5" fill="%s"><title>first</title></circle>`, real(dot), imag(dot), color)
	}
	d.lines = fmt.Appendf(d.lines, `<g class="%s" data-arrow="%d"><path class="line" d="M%sC%s %s %s" fill="none" stroke="%s" stroke-width="%v"/>%s</g>`+"\n",
		class, number, xy(c.at(begin)), xy(c.blossom(begin, begin, end)), xy(c.blossom(begin, end, end)), xy(c.at(end)), color, width, head)
	d.low, d.high = widen(d.low, d.high, c.at(0.5), 8+8i)
	if a.Caption == nil {
		return
	}

	size := captionSize(a.Caption)
	center := d.freeSpot(c, begin, end, size)
	d.reserve(center, size)
	corner := center - size
	d.texts = fmt.Appendf(d.texts, `<g class="caption" data-arrow="%d" font-size="11"><rect class="paper" x="%.1f" y="%.1f" width="%.1f" height="%.1f" rx="4" fill="white" opacity="0.9"/>`,
		number, real(corner), imag(corner), 2*real(size), 2*imag(size))
	for i, line := range a.Caption {
		d.texts = fmt.Appendf(d.texts, `<text x="%.1f" y="%.1f" fill="#3b4657">%s</text>`, real(center), imag(corner)+float64(i+1)*captionHeight-3, escapeXML(line))
	}
	d.texts = append(d.texts, "</g>\n"...)
}

// freeSpot returns the center for a caption: along a part of a curve if there is room, and else as near as can be.
func (d *drawing) freeSpot(c curve, begin, end float64, size point) point {
	across := direction(c.at(0.55)-c.at(0.45)) * 1i
	for away := 0.0; ; away += captionHeight {
		for _, t := range []float64{0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8} {
			for _, side := range []float64{away, -away} {
				if spot := c.at(begin+t*(end-begin)) + scale(across, side); !d.isTaken(spot, size) {
					return spot
				}
			}
		}
	}
}

func (d *drawing) isTaken(center, size point) bool {
	return slices.ContainsFunc(d.taken, func(other [2]point) bool {
		apart, need := center-other[0], size+other[1]
		return math.Abs(real(apart)) < real(need) && math.Abs(imag(apart)) < imag(need)
	})
}
