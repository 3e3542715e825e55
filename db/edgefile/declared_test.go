package edgefile

import (
	"io"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/internal/text/tabular"
)

func TestDeclaredColumns(t *testing.T) {
	seconds := map[string]time.Duration{"time": time.Second}
	for name, c := range map[string]struct {
		declared tabular.Declaration
		want     binaryOutcome
	}{
		"nothing":          {want: binaryOutcome{err: ErrAmbiguous, says: "day number"}},
		"a duration":       {tabular.Declaration{Units: seconds}, binaryOutcome{edges: "a>b@40000"}},
		"an unfit end":     {tabular.Declaration{Units: seconds, Unfit: map[string]string{"to": "mend it"}}, binaryOutcome{err: ErrBadFile, says: "mend it"}},
		"an unused column": {tabular.Declaration{Units: seconds, Withheld: []string{"x"}, Unfit: map[string]string{"x": ""}}, binaryOutcome{edges: "a>b@40000"}},
	} {
		t.Run(name, func(t *testing.T) {
			c.want.check(t, Options{}, Input{"t.csv", func() (io.ReadCloser, error) {
				return tabular.DeclaredInput{ReadCloser: io.NopCloser(strings.NewReader("from,to,time,x\na,b,40000,y\n")), Declaration: c.declared}, nil
			}})
		})
	}
}
