package precheck

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/timetext"
	"github.com/lcdb-go/lcdb/query"
)

// dateOnSteps returns a notice if since or until is a date and the graph's times are steps, so that
// the rule selects all edges or none. Otherwise it returns "". The notice names the library's fields,
// for the front end to respell. The graph is read only if a date is given for times that are numbers.
func dateOnSteps(ctx context.Context, g *db.Reader, info db.Info, values query.Values) (string, error) {
	var dates []string
	for _, bound := range [][2]string{{"since", "Query.Since"}, {"until", "Query.Until"}} {
		if texts := values[bound[0]]; len(texts) > 0 && !isNumber(texts[0]) {
			dates = append(dates, bound[1])
		}
	}
	if dates == nil {
		return "", nil
	}
	step, err := sampleStep(ctx, g, info)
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
