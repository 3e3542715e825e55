package edgefile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"
)

func TestMissingValuesAreNoNames(t *testing.T) {
	for _, word := range []string{"N/A", "#N/A", "NULL", `\N`, "NaN"} {
		source, target := "from,to\na,b\n"+word+",a\n", "from,to\na,"+word+"\n"
		checkNoticedCases(t, []noticedCase{
			{file: source, kind: ErrBadRow, says: "f:3: the row has no source: from is " + word},
			{file: source, Options: Options{SkipBadRows: true}, want: "a>b"},
			{file: source, Options: Options{RealNames: []string{"all"}}, kind: ErrBadRow, says: word},
			{file: target, want: "(a)", says: "f:2: " + word + " in to stands for an empty cell"},
			{file: source, Options: Options{RealNames: []string{word}}, want: "a>b " + word + ">a"},
			{file: source, Options: Options{HasVertex: func(name string) bool { return name == word }}, want: "a>b " + word + ">a"},
			{file: "x,y,z\n1," + word + ",a\n", Options: Options{Source: "x+y", Target: "z"}, kind: ErrBadRow, says: "y is " + word},
		})
	}
	unknown := "from,to\nash,None\nNone,ash\n"
	checkNoticedCases(t, []noticedCase{
		{file: "digraph { a -> NULL -> a }", want: "a>NULL NULL>a"},
		{file: "from,to\nNA,ZA\nZA,NA\n", want: "NA>ZA ZA>NA"},
		{file: "from,to\nNA,ash\nash,NA\n", kind: ErrAmbiguous, says: "Options.MissingNames"},
		{file: "from,to\nash,nan\n", want: "ash>nan"},
		{file: unknown, kind: ErrAmbiguous, says: "f:3:"},
		{file: unknown, Options: Options{RealNames: []string{"None"}}, want: "ash>None None>ash"},
		{file: unknown, Options: Options{MissingNames: []string{"None"}, SkipBadRows: true}, want: "(ash)", says: "no target"},
	})
}

func TestAGraphRemembersWhatSettledItsNames(t *testing.T) {
	first := NewReader(Options{RealNames: []string{"NULL"}, MissingNames: []string{"nobody"}}, Stream("f", strings.NewReader("from,to\na,b\n")))
	for _, err := range first.Edges() {
		if err != nil {
			t.Fatal(err)
		}
	}
	like := first.Schema()
	checkNoticedCases(t, []noticedCase{
		{file: "from,to\nNULL,a\n", Options: Options{Like: &like}, want: "NULL>a"},
		{file: "from,to\nnobody,a\n", Options: Options{Like: &like}, kind: ErrBadRow, says: "nobody"},
	})
}

func TestEncodingsAreNotGuessed(t *testing.T) {
	checkNoticedCases(t, []noticedCase{
		{file: "from,to\ra,b\rcaf\xe9,b\r", Options: Options{SkipBadRows: true}, kind: ErrBadFile, says: `f:3: "caf\xe9" is not UTF-8; set Options.Encoding to windows-1252`},
		{file: strings.Repeat("a,b\n", 100_000) + "\xe9,b\n", kind: ErrBadFile, says: "f:100001:"},
		{file: "\ufeffa,\xe9\n", kind: ErrBadFile, says: "f:1:"},
		{file: "{\"a\": [\n\"\xe9\"]}", kind: ErrBadFile, says: "f:2:"},
		{file: utf16("from,to\na,b\n", unicode.IgnoreBOM), kind: ErrBadFile, says: "utf-16le"},
		{file: utf16("é,b\n", unicode.UseBOM), Options: Options{Encoding: "windows-1252"}, want: "é>b"},
		{file: "\ufeffé,b\n", Options: Options{Encoding: "windows-1252"}, want: "é>b"},
		{file: `<?xml version="1.0" encoding="ISO-8859-2"?><graphml><graph edgedefault="directed"><edge source="` + "\xb1" + `" target="b"/></graph></graphml>`, want: "ą>b"},
	})
}

func TestUncutTimesArePreferred(t *testing.T) {
	checkNoticedCases(t, []noticedCase{
		{file: "from,to,datetime,unix\na,b,05/06/2024 12:00,1717581610\n", want: "a>b@1717581610"},
		{file: "from,to,date,executed\na,b,2024-06-05,2024-06-05 10:00:10\n", want: "a>b@2024-06-05T10:00:10Z"},
		{file: "from,to,date,executed\na,b,2024-06-05,2024-06-05 10:00:10\n", Options: Options{Time: "date"}, want: "a>b@2024-06-05T00:00:00Z"},
		{file: "from,to,date,opened\na,b,2024-06-05,2021-01-05 10:00:10\n", want: "a>b@2024-06-05T00:00:00Z"},
		{file: "from,to,date,x,y\na,b,2024-06-05,2024-06-05 10:00:10,2024-06-05 11:00:10\n", kind: ErrAmbiguous, says: "Options.Time"},
		{file: "from,to,date,millis\na,b,2024-06-05,1717581610123\n", kind: ErrAmbiguous, says: `"millis"`},
		{file: "from,to,step,fee\na,b,0,5\n", want: "a>b@0"},
	})
}

func TestDoubtsStopUntilSettled(t *testing.T) {
	ends, all := Options{Source: "1", Target: "2"}, Options{RealNames: []string{"all"}}
	for _, c := range []struct {
		file, names string
		settled     Options
	}{
		{"id,from,to\n1,a,b\n1,a,b\n", "Options.Key", Options{Key: None}},
		{"Booking ID,from,to\n1,a,b\n1,a,b\n", "Options.Key to 'Booking ID'", Options{Key: "Booking ID"}},
		{"hash,from,to\nx,a,b\nx,b,a\nx,b,a\ny,a,c\nx,a,b\n", "Options.Key", Options{Key: None}},
		{"[('a', 'knows', 'b'), ('b', 'knows', 'a')]", "Options.Target", Options{Source: "1", Target: "3"}},
		{"[(0, 'a', 'b'), (1, 'b', 'a')]", "Options.Target", Options{Source: "2", Target: "3"}},
		{"from,to\na,#REF!\n#REF!,a\n", "Options.MissingNames", all},
		{"from,to\nAnn,ann\n0xAB,0xab\n", "Options.RealNames", all},
		{"0,a,b\n1,b,c\n2,c,a\n", "Options.Source", ends},
		{"a likes b\nb likes c\nc hates a\n", "Options.Source", ends},
		{"from,to,amount\na,b,-5\nb,a,5\n", "Options.NoStatements", Options{NoStatements: true}},
		{"from,to,time\na,b,45352\n", "Options.TimeUnit", Options{TimeUnit: time.Second}},
		{"from,to,label\na,b,\" x\"\nb,a,x\n", "Options.RealNames", all},
		{"from,to\n1,2.0\n2,1.0\n", "Options.RealNames", all},
		{"from,to\n0xAB,b\nb,0xab\n", "Query.MergeBy", Options{Merged: true}},
		{"from,to\n1.23E+15,b\n", "Options.RealNames", all},
		{"1 2\n2 1\n3 1\n4 1 2\n", "Options.Source", ends},
		{":START_ID(A),:END_ID(B)\n1,2\n2,1\n", "Options.Source", ends},
		{"3 3\n1 2\n2 3\n3 1\n", "Options.Header", Options{Header: new(bool)}},
		{"a #b\n#b a\n", "Options.NoComments", Options{NoComments: true}},
	} {
		if _, err := read(strings.NewReader(c.file), Options{}); !errors.Is(err, ErrAmbiguous) || !strings.Contains(err.Error(), c.names) {
			t.Errorf("%q: got %v, want a stop that names %s", c.file, err, c.names)
		}
		if _, err := read(strings.NewReader(c.file), c.settled); err != nil {
			t.Errorf("%q is not settled: %v", c.file, err)
		}
	}
	checkNoticedCases(t, []noticedCase{
		{file: "hash,from,to\nx,a,b\nx,b,a\nx,a,b\n", want: "a>b b>a a>b", says: "Options.Key"},
		{file: "id,from,to\n,a,b\n,a,b\n", want: "a>b a>b"},
	})
}

func TestDoubtsInChunks(t *testing.T) {
	for _, odd := range [][2]string{{"k,v,NULL", "l,NULL,v"}, {"k,v,None", "l,None,v"}, {"k,v,w", "k,v,w"}, {"k,v,w", "l,\xe9,w"}} {
		text := "id,from,to\n"
		for i := range 1000 {
			text += fmt.Sprintf("%d,%d,%d\n", i, i, i+1)
			if i == 400 || i == 800 {
				text += odd[i/800] + "\n"
			}
		}
		want := transcript(Options{}, strings.NewReader(text), 100, 0, -1)
		got := transcript(Options{}, strings.NewReader(text), 100, 4, -1)
		if !slices.Equal(got, want) || !strings.Contains(strings.Join(got, "\n"), "f:804: ") {
			t.Errorf("%q: got %q, want %q, with a fault on line 804", odd, got[len(got)-3:], want[len(want)-3:])
		}
	}
}

func TestOverlapIsFoundAmongManyRows(t *testing.T) {
	var text strings.Builder
	text.WriteString("id,from,to\n")
	for i := range 300_100 {
		fmt.Fprintf(&text, "%d,a,b\n", i%300_000)
	}
	if _, err := read(strings.NewReader(text.String()), Options{}); !errors.Is(err, ErrAmbiguous) {
		t.Errorf("got %v, want a stop", err)
	}
}

func TestALiveInputStopsBeforeATwin(t *testing.T) {
	text := "from,to\n0xAB,Ann\n" + strings.Repeat("ann,b\n", liveSample) + "b,0xab\nb,c\n"
	for _, c := range []struct {
		Options
		edges, notices int
		err            error
	}{
		{Options{}, liveSample + 1, 1, ErrAmbiguous},
		{Options{RealNames: []string{"all"}}, liveSample + 3, 0, nil},
		{Options{Merged: true}, liveSample + 3, 0, nil},
		{Options{HasVertex: func(name string) bool { return strings.HasPrefix(name, "0x") }}, liveSample + 3, 1, nil},
	} {
		var edges, notices int
		var failure error
		c.Live = true
		c.Warn = func(notice error) { notices += strings.Count(notice.Error(), "differ only") }
		for _, err := range NewReader(c.Options, Stream("f", strings.NewReader(text))).Edges() {
			if failure = err; err == nil {
				edges++
			}
		}
		if edges != c.edges || notices != c.notices || !errors.Is(failure, c.err) {
			t.Errorf("got %d edges, %d notices and %v; want %d, %d and %v", edges, notices, failure, c.edges, c.notices, c.err)
		}
	}
}
