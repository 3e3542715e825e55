package server

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/internal/text/nameorder"
)

// How many values get a color of their own, and into how many ranges numbers are divided.
const commonestValues, rangesOfNumbers = 7, 5

// valuesJSON is what a legend needs to know of a property in the whole graph, so that a value has one color in all pictures.
type valuesJSON struct {
	Distinct  int      `json:"distinct" help:"How many different values the vertices have"`
	Lacking   int      `json:"lacking" help:"How many vertices have none"`
	Commonest []string `json:"commonest" help:"Up to 7 values, in the order of names"`
	Bounds    []string `json:"bounds,omitempty" help:"If there are more, and all are numbers: the least of each fifth of them"`
}

func describeValues(c *call) error {
	property, counts, answer := c.own.Text("property"), map[string]int{}, valuesJSON{}
	if !slices.Contains(c.info.VertexProperties, property) {
		return badRequest("the vertices have no property %.60q", property)
	}
	for v, err := range c.graph.VertexProperties(c.ctx) {
		if err != nil {
			return err
		}
		if value, has := v.Properties[property]; has {
			counts[value]++
		} else {
			answer.Lacking++
		}
	}
	values := slices.Collect(maps.Keys(counts))
	answer.Distinct, answer.Commonest = len(values), commonestOf(counts)
	if len(values) > commonestValues {
		answer.Bounds = boundsOf(values)
	}
	return c.reply(answer)
}

// commonestOf returns the values with the highest counts, in the order of names. There may be one value for each vertex,
// so it sorts only those that it keeps.
func commonestOf(counts map[string]int) []string {
	type counted struct {
		value string
		count int
	}
	commonest := render.Foremost[counted]{Most: commonestValues, Compare: func(a, b counted) int {
		return cmp.Or(b.count-a.count, nameorder.Compare(a.value, b.value))
	}}
	for value, count := range counts {
		commonest.Add(counted{value, count})
	}
	values := []string{}
	for _, kept := range commonest.InOrder() {
		values = append(values, kept.value)
	}
	slices.SortFunc(values, nameorder.Compare)
	return values
}

// boundsOf goes by rank, so that one huge number does not put all others in one range. It returns nil unless all values are numbers.
func boundsOf(values []string) (bounds []string) {
	numbers := make([]float64, len(values))
	for i, value := range values {
		number, err := strconv.ParseFloat(value, 64)
		if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
			return nil
		}
		numbers[i] = number
	}
	slices.Sort(numbers)
	for i := range rangesOfNumbers {
		bounds = append(bounds, strconv.FormatFloat(numbers[i*len(numbers)/rangesOfNumbers], 'f', -1, 64))
	}
	return slices.Compact(bounds)
}
