package main

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strings"
)

// drawChart plots seconds against k, on a logarithmic scale from a millisecond to 1000 seconds.
func drawChart(results []result, contenders []contender) []byte {
	const left, right, top, bottom, decades = 70.0, 520.0, 40.0, 340.0, 6
	x := func(i int) float64 { return left + 20 + float64(i)*(right-left-40)/float64(max(1, len(results)-1)) }
	y := func(seconds float64) float64 { return bottom - max(0, math.Log10(seconds)+3)*(bottom-top)/decades }

	svg := []byte(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 740 380" font-family="sans-serif" font-size="13">` + "\n" +
		`<rect width="740" height="380" fill="white"/>` + "\n")
	text := func(x, y float64, anchor, words string) {
		svg = fmt.Appendf(svg, `<text x="%.0f" y="%.0f" text-anchor="%s">%s</text>`+"\n", x, y, anchor, html.EscapeString(words))
	}
	text(left, 22, "start", "Time to find the cycles of length 3 to k in "+results[0].graph)
	for decade := range decades + 1 {
		seconds := math.Pow(10, float64(decade-3))
		svg = fmt.Appendf(svg, `<path d="M%.0f %.0fH%.0f" stroke="#ddd"/>`+"\n", left, y(seconds), right)
		text(left-8, y(seconds)+4, "end", fmt.Sprintf("%.4g s", seconds))
	}
	for i, r := range results {
		text(x(i), bottom+22, "middle", fmt.Sprintf("k = %d", r.k))
	}
	colors := []string{"#0072b2", "#56b4e9", "#009e73", "#8fd1b5", "#d55e00", "#e69f00", "#cc79a7", "#555555"}
	drawn := slices.DeleteFunc(slices.Clone(contenders), func(c contender) bool {
		_, finished := results[0].times[c.name]
		return !finished
	})
	for n, c := range drawn {
		color, legendY := colors[n%len(colors)], top+10+22*float64(n)
		var points []string
		for i, r := range results {
			if took, ok := r.times[c.name]; ok {
				points = append(points, fmt.Sprintf("%.1f,%.1f", x(i), y(took.Seconds())))
				svg = fmt.Appendf(svg, `<circle cx="%.1f" cy="%.1f" r="4" fill="%s"/>`+"\n", x(i), y(took.Seconds()), color)
			}
		}
		svg = fmt.Appendf(svg, `<polyline points="%s" fill="none" stroke="%s" stroke-width="2"/>`+"\n", strings.Join(points, " "), color)
		svg = fmt.Appendf(svg, `<circle cx="%.0f" cy="%.0f" r="5" fill="%s"/>`+"\n", right+24, legendY, color)
		text(right+36, legendY+4, "start", c.name)
	}
	return append(svg, "</svg>\n"...)
}
