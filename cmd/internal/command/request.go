package command

import (
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
	"github.com/lcdb-go/lcdb/query"
)

// Request is a query with what the front end itself must apply.
type Request struct {
	query.Query
	Timeout time.Duration // zero for none
}

var timeout = query.Rule{
	Field: "Timeout", Name: "timeout", Value: "D", Kind: query.KindWork,
	Help: "stop after this long, such as 30s or 5m",
}

// Options lists the options of a request, in the order of the help. The caller must not change them.
var Options = sync.OnceValue(func() []query.Rule {
	rules := query.Rules()
	return slices.Insert(rules, slices.IndexFunc(rules, func(r query.Rule) bool { return r.Field == "Threads" }), timeout)
})

// NotForIndexes returns the names of the options that the creation of an index does not take.
func NotForIndexes() []string {
	names := []string{"sort", "show", "no-index"}
	for _, option := range Options() {
		if option.Kind&(index.Defining|query.KindWork) == 0 {
			names = append(names, option.Name)
		}
	}
	return names
}

// ConcernEdges reports whether one of the options looks at edges, makes a query per-edge or reads
// properties. Only then does a request depend on the graph's description.
func ConcernEdges(values query.Values) bool {
	return HasKind(values, query.KindEdge|query.KindPath|query.KindOrder|query.KindMerge) || values["show"] != nil || values["through-where"] != nil
}

// HasKind reports whether an option of one of the kinds is given.
func HasKind(values query.Values, kinds query.Kind) bool {
	return slices.ContainsFunc(Options(), func(r query.Rule) bool { return r.Kind&kinds != 0 && values[r.Name] != nil })
}

// TimeUnit returns the unit in which to read times for a graph. One that has none yet takes any.
func TimeUnit(info db.Info) time.Duration {
	if info.WithTime == 0 && info.TimesAreUndecided() {
		return time.Second
	}
	return info.TimeUnit
}

// Parse is [query.Parse] for a request.
func Parse(values query.Values, timeUnit time.Duration) (r Request, err error) {
	texts := values[timeout.Name]
	r.Timeout, err = ParseTimeout(texts)
	if err != nil {
		return r, err
	}
	if texts != nil {
		values = maps.Clone(values)
		delete(values, timeout.Name)
	}
	r.Query, err = query.Parse(values, timeUnit)
	return r, err
}

// ParseTimeout reads the values given for the option timeout. It returns zero if there are none.
func ParseTimeout(texts []string) (timeout time.Duration, err error) {
	for _, text := range texts {
		timeout, err = timetext.ParseSpan(text, time.Second)
		if err != nil || timeout == 0 || text != texts[0] {
			return 0, message.New("%w: %v %.60q: give one span above zero, such as 30s or 5m", query.ErrInvalid, message.Rule("Timeout"), text)
		}
	}
	return timeout, nil
}
