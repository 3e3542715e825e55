package lens

import (
	"time"

	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// attribute is what a graph says about one attribute of its edges.
type attribute struct {
	query.Attributes
	role   string // in the graph's columns
	option string // the field of edgefile.Options that names its column
	edges  int64  // that have it
}

func attributesIn(view *store.View) [3]attribute {
	return [...]attribute{
		{query.Time, "time", "Time", view.Timed},
		{query.Amount, "amount", "Amount", view.Valued},
		{query.Label, "label", "Label", view.Labeled},
	}
}

// known reports whether a query may ask about the attribute. A graph without edges may yet get any, and
// one that was loaded with a column keeps it when its edges are removed.
func (a attribute) known(view *store.View) bool {
	return a.edges > 0 || view.Edges == 0 || view.Columns[a.role] != ""
}

// CommonAttributes returns those that every edge has.
func CommonAttributes(view *store.View) (common query.Attributes) {
	for _, a := range attributesIn(view) {
		if a.edges == view.Edges {
			common |= a.Attributes
		}
	}
	return common
}

// CheckAttributes refuses a rule on an attribute or a property that the graph lacks. It reads nothing but
// the view's record.
func CheckAttributes(view *store.View, q *query.Query) error {
	for _, a := range attributesIn(view) {
		if a.known(view) {
			continue
		}
		for rule := range q.Given() {
			if rule.Reads&a.Attributes != 0 {
				return message.New("%w: %v is a rule on %ss, and the edges have none; load the graph again, and %v, by its name or position",
					query.ErrInvalid, message.Rule(rule.Field), a.role, message.OptionAfar(a.option).Set("a column"))
			}
		}
	}
	if len(q.Where)+len(q.AvoidWhere)+len(q.ThroughWhere)+len(q.MergeBy)+len(q.Same)+len(q.Show) == 0 {
		return nil // a watch asks for every edge
	}
	_, err := compileExpressions(view, q, false)
	return err
}

// Nanoseconds returns a time as edges hold it, or the nearest that they could.
func Nanoseconds(t time.Time) int64 { return max(store.NoTime+1, int64(t.Sub(time.Unix(0, 0)))) }

// CheckAmounts refuses work on amounts if the graph has none.
func CheckAmounts(view *store.View, work string) error {
	if attributesIn(view)[1].known(view) {
		return nil
	}
	return message.New("%w: %s needs amounts, and the edges have none; load the graph again, and %v, by its name or position",
		query.ErrInvalid, work, message.OptionAfar("Amount").Set("a column"))
}
