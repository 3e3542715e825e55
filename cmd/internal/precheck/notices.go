package precheck

import (
	"context"
	"time"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// question is a query for a graph, both as it was written and parsed.
type question struct {
	graph  *db.Reader
	info   db.Info
	values query.Values
	query  query.Query
}

// Notices returns warnings about a query whose answer is right as it was asked, though something else may have been
// meant. It is an error if the query is invalid, or if one of its rules cannot judge this graph's edges.
func Notices(ctx context.Context, g *db.Reader, info db.Info, values query.Values) (notices []message.Notice, err error) {
	request, err := command.Parse(values, command.TimeUnit(info))
	if err != nil {
		return nil, err
	}
	q := &question{graph: g, info: info, values: values, query: request.Query}
	for _, check := range []func(context.Context, *question) (message.Notice, error){
		dateOnSteps, spanOnSteps, noNumbers, daysInStrictOrder, boundOnCurrencies, negativeAmounts, negativeProduct, undirectedRates, nearLabel,
	} {
		notice, err := check(ctx, q)
		if err != nil {
			return nil, err
		}
		if notice != nil {
			notices = append(notices, notice)
		}
	}
	return notices, nil
}

func refusal(reason error) error { return message.New("%w: %w", query.ErrInvalid, reason) }

// daysInStrictOrder warns that times must rise strictly, if the first of them are all whole days.
func daysInStrictOrder(ctx context.Context, q *question) (message.Notice, error) {
	const enough, day = 200, 24 * time.Hour
	if !q.query.Chronological || q.query.AllowTies || q.info.TimeUnit != 0 || q.info.WithTime == 0 {
		return nil, nil
	}
	seen := 0
	for e, err := range q.graph.Edges(ctx) {
		if err != nil || !e.Time.Truncate(day).Equal(e.Time) {
			return nil, err
		}
		if !e.Time.IsZero() {
			seen++
		}
		if seen == enough {
			break
		}
	}
	return message.New("the first %d dates have no time of day, and %v takes no two edges of one such date; %v allows them",
		seen, message.Rule("Chronological"), message.Rule("AllowTies")), nil
}
