package table_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

func TestMissingValuesAreNoNames(t *testing.T) {
	for _, word := range []string{"N/A", "#N/A", "NULL", `\N`, "NaN"} {
		source, target := "from,to\na,b\n"+word+",a\n", "from,to\na,"+word+"\n"
		checkNoticedCases(t, []noticedCase{
			{file: source, kind: scan.ErrBadRow, says: "f:3: the row has no source: from is " + word},
			{file: source, Settings: scan.Settings{SkipBadRows: true}, want: "a>b"},
			{file: source, Settings: scan.Settings{RealNames: []string{"all"}}, kind: scan.ErrBadRow, says: word},
			{file: target, want: "(a)", says: "f:2: " + word + " in to stands for an empty cell"},
			{file: source, Settings: scan.Settings{RealNames: []string{word}}, want: "a>b " + word + ">a"},
			{file: source, Settings: scan.Settings{HasVertex: func(name string) bool { return name == word }}, want: "a>b " + word + ">a"},
			{file: "x,y,z\n1," + word + ",a\n", Settings: scan.Settings{Source: "x+y", Target: "z"}, kind: scan.ErrBadRow, says: "y is " + word},
		})
	}
	unknown := "from,to\nash,None\nNone,ash\n"
	checkNoticedCases(t, []noticedCase{
		{file: "from,to\nNA,ZA\nZA,NA\n", want: "NA>ZA ZA>NA"},
		{file: "from,to\nNA,ash\nash,NA\n", kind: scan.ErrAmbiguous, says: "Options.MissingNames"},
		{file: "from,to\nash,nan\n", want: "ash>nan"},
		{file: unknown, kind: scan.ErrAmbiguous, says: "f:3:"},
		{file: unknown, Settings: scan.Settings{RealNames: []string{"None"}}, want: "ash>None None>ash"},
		{file: unknown, Settings: scan.Settings{MissingNames: []string{"None"}, SkipBadRows: true}, want: "(ash)", says: "no target"},
	})
}

func TestUncutTimesArePreferred(t *testing.T) {
	checkNoticedCases(t, []noticedCase{
		{file: "from,to,datetime,unix\na,b,05/06/2024 12:00,1717581610\n", want: "a>b@1717581610"},
		{file: "from,to,date,executed\na,b,2024-06-05,2024-06-05 10:00:10\n", want: "a>b@2024-06-05T10:00:10Z"},
		{file: "from,to,date,executed\na,b,2024-06-05,2024-06-05 10:00:10\n", Settings: scan.Settings{Time: "date"}, want: "a>b@2024-06-05T00:00:00Z"},
		{file: "from,to,date,opened\na,b,2024-06-05,2021-01-05 10:00:10\n", want: "a>b@2024-06-05T00:00:00Z"},
		{file: "from,to,date,x,y\na,b,2024-06-05,2024-06-05 10:00:10,2024-06-05 11:00:10\n", kind: scan.ErrAmbiguous, says: "Options.Time"},
		{file: "from,to,date,millis\na,b,2024-06-05,1717581610123\n", kind: scan.ErrAmbiguous, says: `"millis"`},
		{file: "from,to,step,fee\na,b,0,5\n", want: "a>b@0"},
	})
}

func TestOverlapIsFoundAmongManyRows(t *testing.T) {
	var text strings.Builder
	text.WriteString("id,from,to\n")
	for i := range 300_100 {
		fmt.Fprintf(&text, "%d,a,b\n", i%300_000)
	}
	if _, err := read(text.String(), scan.Settings{}); !errors.Is(err, scan.ErrAmbiguous) {
		t.Errorf("got %v, want a stop", err)
	}
}
