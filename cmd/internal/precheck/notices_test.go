package precheck

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/query"
)

func TestNotices(t *testing.T) {
	const (
		steps      = "from,to,time\na,b,1\nb,a,2\n"
		days       = "from,to,time\na,b,2024-01-01\nb,a,2024-01-02\n"
		negative   = "from,to,amount\na,b,-5\nb,a,-4\n"
		currencies = "from,to,amount\na,b,$5\nb,a,€4\n"
		labeled    = "from,to,label\na,b,wire\nb,a,cash\n"
	)
	for _, c := range []struct {
		file   string
		values query.Values
		want   string // in the only notice, or after "invalid query: " in the error; empty for none
	}{
		{steps, query.Values{"since": {"2024-01-01"}, "until": {"2025-01-01"}}, "invalid query: the graph's times are steps such as 1, so a date in Query.Since or Query.Until is"},
		{steps, query.Values{"since": {"1"}, "until": {"2025-01-01"}}, "invalid query: the graph's times are steps such as 1, so a date in Query.Until is"},
		{steps, query.Values{"since": {"1"}, "window": {"60"}}, ""},
		{steps, query.Values{"window": {"1h"}}, "Options.TimeUnit"},
		{days, query.Values{"chronological": {"true"}}, "no time of day"},
		{days, query.Values{"chronological": {"true"}, "allow-ties": {"true"}}, ""},
		{days, query.Values{"chronological": {"false"}}, ""},
		{negative, query.Values{"ratio": {"0.9:1"}}, "invalid query: all amounts are negative"},
		{negative, query.Values{"product": {":-1"}}, ""},
		{currencies, query.Values{"product": {":-1"}}, "no amount is negative"},
		{"from,to,time\na,b,1\nb,a,1710000000\n", query.Values{"since": {"2024-01-01"}}, ""},
		{negative, query.Values{"min-amount": {"1"}}, "all amounts are negative"},
		{negative, query.Values{"min-amount": {"-9"}}, ""},
		{currencies, query.Values{"min-amount": {"1"}}, "several currencies"},
		{currencies, query.Values{}, ""},
		{labeled, query.Values{"label": {"Wire"}}, `invalid query: no edge has the label "Wire"; did you mean "wire"`},
		{labeled, query.Values{"label": {"Wire", "wire"}}, `did you mean "wire"`},
		{labeled, query.Values{"avoid-label": {"csah"}}, `did you mean "cash"`},
		{labeled, query.Values{"label": {"wire"}}, ""},
	} {
		g, info := load(t, c.file)
		c.values["max-length"] = []string{"3"}
		notices, err := Notices(t.Context(), g, info, c.values)
		if strings.HasPrefix(c.want, "invalid query") && err != nil {
			notices, err = append(notices, err), nil
		}
		if err != nil || len(notices) != min(1, len(c.want)) || !strings.Contains(fmt.Sprint(notices), c.want) {
			t.Errorf("%v on %q: got %q and error %v, want %q", c.values, c.file, notices, err, c.want)
		}
	}
}

func load(t *testing.T, text string) (*db.Reader, db.Info) {
	t.Helper()
	d, err := db.OpenMemory()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { d.Close() })
	source := edgefile.NewReader(edgefile.Options{}, edgefile.Stream("edges.csv", strings.NewReader(text)))
	g, err := d.LoadFrom(t.Context(), "g", source, nil)
	if err != nil {
		t.Fatal(err)
	}
	info, err := g.Info()
	if err != nil {
		t.Fatal(err)
	}
	return &g.Reader, info
}
