package precheck

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/expression"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// noNumbers refuses a property that an expression takes for a number, if none of its values is one, and warns if it has
// no values. Only then are all of them read.
func noNumbers(ctx context.Context, q *question) (message.Notice, error) {
	ofEdges, ofVertices := numericProperties(q)
	for _, name := range ofEdges {
		if notice, err := lacksNumbers(name, q.graph.Edges(ctx), func(e db.Edge) string { return e.Properties[name] }); notice != nil || err != nil {
			return notice, err
		}
	}
	for _, name := range ofVertices {
		if notice, err := lacksNumbers(name, q.graph.VertexProperties(ctx), func(v db.Vertex) string { return v.Properties[name] }); notice != nil || err != nil {
			return notice, err
		}
	}
	return nil, nil
}

func lacksNumbers[T any](name string, rows iter.Seq2[T, error], valueOf func(T) string) (message.Notice, error) {
	example := ""
	for row, err := range rows {
		if err != nil || !math.IsNaN(expression.ParseNumber(valueOf(row))) {
			return nil, err
		}
		example = cmp.Or(example, valueOf(row))
	}
	if example == "" {
		return message.New("%.60q is compared as a number, and has no value at all, so each comparison fails", name), nil
	}
	return nil, refusal(message.New("%.60q is compared as a number, and none of its values is one, such as %.40q; "+
		"compare it with a text in quotes, or make a number of it with %v when loading", name, example, message.Option("Define")))
}

// numericProperties compiles the query's expressions, to see which properties they take for numbers.
func numericProperties(q *question) (ofEdges, ofVertices []string) {
	scopeOf := func(reserved, properties []string, numeric *[]string) *expression.Scope {
		scope := &expression.Scope{Open: true, TimeUnit: q.info.TimeUnit}
		for _, name := range reserved {
			scope.Add(name, func() expression.Variable {
				return expression.Variable{Text: func(*expression.Row) string { return "" }}
			})
		}
		for _, name := range properties {
			scope.Add(name, func() expression.Variable {
				return expression.Variable{Text: func(*expression.Row) string { return "" }, OnNumber: func() { *numeric = append(*numeric, name) }}
			})
		}
		return scope
	}
	vertices := scopeOf([]string{"name"}, q.info.VertexProperties, &ofVertices)
	properties := slices.Compact(slices.Sorted(slices.Values(slices.Concat(q.info.Properties, q.info.Kept))))
	properties = slices.DeleteFunc(properties, func(name string) bool { return name == "source" || name == "target" })
	edges := scopeOf([]string{"from", "to", "time", "amount", "label"}, properties, &ofEdges)
	for _, end := range []string{"source", "target"} {
		edges.Add(end, func() expression.Variable { return expression.Variable{Members: vertices} })
	}
	for scope, texts := range map[*expression.Scope][]string{edges: q.query.Where, vertices: slices.Concat(q.query.AvoidWhere, q.query.ThroughWhere)} {
		for _, text := range texts {
			if parsed, err := expression.Parse(text); err == nil && q.info.Edges > 0 {
				_, _ = parsed.Test(scope) // the query will report what is wrong
			}
		}
	}
	slices.Sort(ofEdges)
	slices.Sort(ofVertices)
	return slices.Compact(ofEdges), slices.Compact(ofVertices)
}
