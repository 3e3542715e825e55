package edgefile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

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

func failureOf(options Options, files ...string) (failure error) {
	var inputs []Input
	for _, file := range files {
		inputs = append(inputs, Stream("f", strings.NewReader(file)))
	}
	for _, err := range NewReader(options, inputs...).Edges() {
		failure = cmp.Or(failure, err)
	}
	return failure
}

func TestAnIDInTwoSpacesStopsWhereverItIs(t *testing.T) {
	var apart strings.Builder
	apart.WriteString(":START_ID(User),:END_ID(Film)\n")
	for i := range 100_000 {
		fmt.Fprintf(&apart, "%d,%d\n", 2*i, 2*i+1)
	}
	const users, films = ":START_ID(User),:END_ID(User)\n1,2\n", ":START_ID(Film),:END_ID(Film)\n2,1\n"
	for i, c := range []struct {
		files []string
		want  error
	}{
		{[]string{apart.String()}, nil},
		{[]string{apart.String() + "1,0\n"}, ErrAmbiguous},
		{[]string{users, users}, nil},
		{[]string{users, films}, ErrAmbiguous},
	} {
		if err := failureOf(Options{}, c.files...); !errors.Is(err, c.want) {
			t.Errorf("case %d: got %v, want %v", i, err, c.want)
		}
	}
}

func TestNewNamesAreComparedWithStoredOnes(t *testing.T) {
	many := make([]string, storedSample)
	for i := range many {
		many[i] = fmt.Sprint("v", i)
	}
	for _, c := range []struct {
		stored []string
		name   string
		Options
		want error
	}{
		{[]string{"0xAb"}, "0xab", Options{}, ErrAmbiguous},
		{[]string{"0xAb"}, "0xab", Options{Live: true}, ErrAmbiguous},
		{[]string{"7.0"}, "7", Options{}, ErrAmbiguous},
		{[]string{"A\u00a0B"}, "A B", Options{}, ErrAmbiguous},
		{slices.Concat(many, []string{"7"}), "7.0", Options{}, ErrAmbiguous},
		{slices.Concat([]string{"0xA"}, many, []string{"0xB"}), "0xb", Options{}, ErrAmbiguous},
		{[]string{"0xAb", "0xab"}, "0xab", Options{}, nil},
		{[]string{"0xAb", "0xab"}, "0xab", Options{Live: true}, nil},
		{[]string{"0xAb"}, "0xAb", Options{}, nil},
		{[]string{"0xAb"}, "0xab", Options{RealNames: []string{"all"}}, nil},
	} {
		c.StoredNames = slices.Values(c.stored)
		c.HasVertex = func(name string) bool { return slices.Contains(c.stored, name) }
		if err := failureOf(c.Options, "from,to\nx,"+c.name+"\n"); !errors.Is(err, c.want) {
			t.Errorf("%q after %q: got %v, want %v", c.name, c.stored[len(c.stored)-1], err, c.want)
		}
	}
}
