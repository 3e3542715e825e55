package render

import (
	"encoding/xml"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

type svgBox struct {
	X      float64 `xml:"x,attr"`
	Y      float64 `xml:"y,attr"`
	Width  float64 `xml:"width,attr"`
	Height float64 `xml:"height,attr"`
}

// geometryOf returns the boxes of an image's vertices and captions, and each arrow as a line of many points.
func geometryOf(t *testing.T, svg []byte) (boxes []svgBox, arrows [][]point) {
	t.Helper()
	var image struct {
		Groups []struct {
			Box   *svgBox `xml:"rect"`
			Paths []struct {
				D string `xml:"d,attr"`
			} `xml:"path"`
		} `xml:"g"`
	}
	must(t, xml.Unmarshal(svg, &image))
	for _, g := range image.Groups {
		if g.Box != nil {
			boxes = append(boxes, *g.Box)
			continue
		}
		var c curve
		numbers := strings.NewReader(strings.NewReplacer("M", " ", "C", " ").Replace(g.Paths[0].D))
		for i := range c {
			var x, y float64
			must(t, errorOf(fmt.Fscan(numbers, &x, &y)))
			c[i] = complex(x, y)
		}
		var line []point
		for step := range 17 {
			line = append(line, c.at(float64(step)/16))
		}
		arrows = append(arrows, line)
	}
	return boxes, arrows
}

func linesCross(a, b []point) bool {
	isLeft := func(from, to, p point) bool { return imag((p-from)/(to-from)) > 0 }
	for i := 1; i < len(a); i++ {
		for j := 1; j < len(b); j++ {
			if isLeft(a[i-1], a[i], b[j-1]) != isLeft(a[i-1], a[i], b[j]) && isLeft(b[j-1], b[j], a[i-1]) != isLeft(b[j-1], b[j], a[i]) {
				return true
			}
		}
	}
	return false
}

func expectApart(t *testing.T, what string, boxes []svgBox) {
	t.Helper()
	const rounding = 0.2
	for i, a := range boxes {
		if slices.ContainsFunc(boxes[:i], func(b svgBox) bool {
			return min(a.X+a.Width, b.X+b.Width)-max(a.X, b.X) > rounding && min(a.Y+a.Height, b.Y+b.Height)-max(a.Y, b.Y) > rounding
		}) {
			t.Fatalf("%s: the label at %+v overlaps another", what, a)
		}
	}
}

func TestARingHasNoCrossingsInWhateverOrderItsPairsCome(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for length := 3; length <= 30; length++ {
		for variant := range 8 {
			var group query.Group
			for i := range length {
				group.Vertices = append(group.Vertices, fmt.Sprint(strings.Repeat("w", random.IntN(1+variant%2*30)), i))
			}
			for _, i := range random.Perm(length) {
				group.Pairs = append(group.Pairs, query.Pair{From: group.Vertices[i], To: group.Vertices[(i+1)%length]})
			}
			p := NewPicture(db.Info{})
			if p.Bare = variant&2 != 0; variant&4 != 0 {
				p.AddBusiest(group, 0)
			} else {
				p.AddPairs(nil, group.Pairs)
			}
			what := fmt.Sprintf("length %d, variant %d", length, variant)
			boxes, arrows := geometryOf(t, p.SVG())
			if len(boxes) != length || len(arrows) != length {
				t.Fatalf("%s: %d boxes and %d arrows", what, len(boxes), len(arrows))
			}
			expectApart(t, what, boxes)
			for i, arrow := range arrows {
				if slices.ContainsFunc(arrows[:i], func(other []point) bool { return linesCross(arrow, other) }) {
					t.Fatalf("%s: arrow %d crosses another", what, i)
				}
			}
		}
	}
}

func TestNoLabelsOverlapInATangle(t *testing.T) {
	for seed := range uint64(10) {
		random := rand.New(rand.NewPCG(seed, 3))
		name := func() string { return strings.Repeat("ab", 1+random.IntN(12)) }
		var edges []db.Edge
		for i := range 40 {
			edges = append(edges, db.Edge{From: name(), To: name(), Amount: fmt.Sprint(random.IntN(1e7)), Time: time.Unix(int64(i)*1e5+1, 0)})
		}
		for _, q := range []query.Query{{MaxLength: 4, PerEdge: true}, {MaxLength: 3, PerEdge: true, From: edges[0].From}} {
			boxes, arrows := geometryOf(t, []byte(rendered(t, edges, db.Schema{}, q, Style{Format: "svg"})))
			if len(boxes) <= len(arrows) {
				t.Fatalf("seed %d: %d boxes for %d arrows", seed, len(boxes), len(arrows))
			}
			expectApart(t, fmt.Sprint("seed ", seed), boxes)
		}
	}
}
