package precheck

import (
	"context"
	"strconv"
	"time"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
	"github.com/lcdb-go/lcdb/query"
)

// dateOnSteps refuses a bound on time that is a date while the graph's times are steps, so that the rule
// selects all edges or none. The graph is read only if a date is given for times that are numbers.
func dateOnSteps(ctx context.Context, q *question) (message.Notice, error) {
	var dates error
	for _, option := range command.Options() {
		boundsTime := option.Kind == query.KindEdge && option.Reads == query.Time
		if texts := q.values[option.Name]; boundsTime && len(texts) > 0 && !isNumber(texts[0]) {
			dates = either(dates, message.Rule(option.Field))
		}
	}
	if dates == nil {
		return nil, nil
	}
	step, err := sampleStep(ctx, q.graph, q.info)
	if step == "" {
		return nil, err
	}
	if _, last, err := q.graph.Period(ctx); err != nil || !timetext.IsStep(last, q.info.TimeUnit) {
		return nil, err
	}
	return nil, refusal(message.New("the graph's times are steps such as %s, so a date in %s is of no use; give a number", step, dates))
}

// spanOnSteps warns of a window such as 7d, while the graph's times are steps whose unit nobody has given.
func spanOnSteps(ctx context.Context, q *question) (message.Notice, error) {
	texts := q.values["window"]
	if len(texts) == 0 || isNumber(texts[0]) || q.info.TimeUnit != time.Second || *q.query.Window < time.Hour {
		return nil, nil
	}
	step, err := sampleStep(ctx, q.graph, q.info)
	if step == "" {
		return nil, err
	}
	first, last, err := q.graph.Period(ctx)
	if err != nil || last.Sub(first) > *q.query.Window {
		return nil, err
	}
	return message.New("the graph's times are steps such as %s, taken for seconds, so %v %.20s holds them all; give a number of steps, or %v when loading",
		step, message.Rule("Window"), texts[0], message.Option("TimeUnit").Set()), nil
}

// sampleStep returns one of the graph's times if they are numbers too small to be meant as dates, or "".
func sampleStep(ctx context.Context, g *db.Reader, info db.Info) (string, error) {
	if info.TimeUnit == 0 || info.WithTime == 0 {
		return "", nil
	}
	for e, err := range g.Edges(ctx) {
		if err != nil || (!e.Time.IsZero() && !timetext.IsStep(e.Time, info.TimeUnit)) {
			return "", err
		}
		if !e.Time.IsZero() {
			return edgefile.FormatTime(e.Time, info.TimeUnit), nil
		}
	}
	return "", nil
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}

func either(before error, next message.Mention) error {
	if before == nil {
		return message.New("%v", next)
	}
	return message.New("%v or %v", before, next)
}
