package edgefile

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"

	"github.com/lcdb-go/lcdb/internal/dev/realdata"
)

// messyFile makes a file that starts plainly, so that its later rows hold the surprises.
func messyFile(random *rand.Rand) string {
	pick := func(among ...string) string { return among[random.IntN(len(among))] }
	rarity := []int{4, 30, 300}[random.IntN(3)]
	mostly := func(usual string, odd ...string) string {
		if random.IntN(rarity) == 0 {
			return pick(odd...)
		}
		return usual
	}
	delimiter, ending := pick(",", ";", "\t", " "), pick("\n", "\r\n", "\r")
	columns := []string{"from", "to", "time", "amount", "label", "prop:note", "lcdb_kind"}[:2+random.IntN(6)]
	header := strings.Join(columns, delimiter)
	usualTime, usualAmount := pick("1700000000", "01/01/2024", "2024-03-04", "NA"), pick("12", "12", "1.50")
	lines := []string{pick(header, header, header, "40"+delimiter+"30")}
	for i := range 200 {
		cells := []string{fmt.Sprint(random.IntN(50)), fmt.Sprint(i), usualTime, usualAmount, "x", "y", "directed"}[:len(columns)]
		if i < 8 {
			lines = append(lines, strings.Join(cells, delimiter))
			continue
		}
		quotedRows := `"` + ending + strings.Repeat(lines[1]+ending, random.IntN(9)) + `"`
		odd := [][]string{
			{"", "#a", "é", "\xe9", `"a""b"`, `"a"b`, "\ufeffa", quotedRows},
			{"", ` "b" `, `5"`, quotedRows},
			{"", "17", "1.5", "99999999999", "02/03/2024", "13/01/2024", "01/13/2024", "2024-03-04T05:06:07Z", "soon"},
			{"", "null", "-3", `"1,234"`, "1.234", `"1,5"`, "2.5", "(7)", "much"},
			{"", quotedRows}, {"", `"c"`}, {"", "vertex", "undirected", "sideways"},
		}
		for at := range cells {
			cells[at] = mostly(cells[at], odd[at]...)
		}
		line := strings.Join(cells, delimiter)
		lines = append(lines, mostly(line, "", "# remark", "#"+line, header, cells[0], line+delimiter+"1", line+"\n"))
	}
	return strings.Join(lines, ending) + pick("", ending, ending, ending+`"open`)
}

// transcript returns all that a reader lets its caller see, in order. It stops after so many edges.
func transcript(options Options, source io.Reader, blockSize, chunksAhead, mostEdges int) (told []string) {
	options.Warn = func(notice error) { told = append(told, notice.Error()) }
	r := NewReader(options, Stream("f", source))
	r.graph.BlockSize, r.graph.ChunksAhead = blockSize, chunksAhead
	for e, err := range r.Edges() {
		told = append(told, fmt.Sprint(e, err, r.Schema().Undirected))
		mostEdges--
		if mostEdges == 0 {
			break
		}
	}
	return append(told, fmt.Sprint(r.Summaries(), r.Schema(), slices.Collect(r.Vertices())))
}

func TestChunksAreReadAsRowByRow(t *testing.T) {
	for seed := range uint64(realdata.Effort(200, 1000)) {
		random := rand.New(rand.NewPCG(seed, 0))
		text := messyFile(random)
		options := Options{SkipBadRows: random.IntN(4) > 0, NoComments: random.IntN(8) == 0, Undirected: random.IntN(2) == 0}
		size, mostEdges, broken := 1+random.IntN(300), 1+random.IntN(800), random.IntN(8) == 0
		source := func() io.Reader {
			if broken {
				return io.MultiReader(strings.NewReader(text), iotest.ErrReader(errors.New("broken")))
			}
			return strings.NewReader(text)
		}
		want := transcript(options, source(), size, 0, mostEdges)
		got := transcript(options, source(), size, 1+random.IntN(6), mostEdges)
		for i := range min(len(got), len(want)) {
			if got[i] != want[i] {
				t.Fatalf("seed %d, item %d:\n got %q\nwant %q", seed, i, got[i], want[i])
			}
		}
	}
}

// A bubble ends only when all of its goroutines have.
func TestStoppingEarlyLeavesNoGoroutine(t *testing.T) {
	synctest.Test(t, func(*testing.T) {
		transcript(Options{}, strings.NewReader(strings.Repeat("a b\n", 1000)), 64, 8, 100)
	})
}

func TestRowsAreReadWithoutAllocating(t *testing.T) {
	const rows = 200_000
	text := "from,to,time,amount\n" + strings.Repeat("1,\"b\",1700000000,12.50\n", rows)
	allocations := testing.AllocsPerRun(1, func() {
		r := NewReader(Options{}, Stream("f", strings.NewReader(text)))
		r.graph.ChunksAhead = 4
		for _, err := range r.Edges() {
			if err != nil {
				t.Fatal(err)
			}
		}
	})
	if allocations > rows/10 { // judging the file takes some
		t.Errorf("%v allocations for %d rows", allocations, rows)
	}
}
