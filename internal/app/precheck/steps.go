package precheck

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/app/params"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
	"github.com/lcdb-go/lcdb/query"
)

// dateOnSteps warns of a bound on time that is a date while the graph's times are steps, so that the rule
// selects all edges or none. The graph is read only if a date is given for times that are numbers.
func dateOnSteps(ctx context.Context, q *question) (string, error) {
	var dates []string
	for _, option := range params.Options() {
		boundsTime := option.Kind == query.KindEdge && option.Reads == query.Time
		if texts := q.values[option.Name]; boundsTime && len(texts) > 0 && !isNumber(texts[0]) {
			dates = append(dates, "Query."+option.Field)
		}
	}
	if dates == nil {
		return "", nil
	}
	step, err := sampleStep(ctx, q.graph, q.info)
	if step == "" {
		return "", err
	}
	return fmt.Sprintf("the graph's times are steps such as %s, counted from 1970, so a date in %s is likely to select all edges or none; give a number",
		step, strings.Join(dates, " or ")), nil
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
