package cli

import (
	"bytes"
	"encoding/json"
	"maps"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/kballard/go-shellquote"

	"github.com/lcdb-go/lcdb/cmd/internal/console"
)

func TestFiles(t *testing.T) { tryCases(t, "testdata/files") }

func TestFilesOfTools(t *testing.T) { tryCases(t, "testdata/tools") }

func TestQueries(t *testing.T) { tryCases(t, "testdata/queries") }

// tryCases counts the cycles of the files in a folder. Its expected.tsv says what must happen:
// read (these counts by length), say (match a pattern on standard error), refuse (the same, and fail),
// read or say (anything), or only end.
func tryCases(t *testing.T, folder string) {
	t.Chdir(folder)
	table, err := os.ReadFile("expected.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		cells := strings.Split(line, "\t")
		path, must, right := cells[0], cells[2], cells[3]
		t.Run(cells[0]+" "+cells[1], func(t *testing.T) {
			flags, err := shellquote.Split(cells[1])
			if err != nil {
				t.Fatal(err)
			}
			var out, errs bytes.Buffer
			a := &app{Console: &console.Console{In: strings.NewReader(""), Out: &out, Err: &errs}}
			status := a.Execute(t.Context(), a.rootCommand(), append([]string{"count", path, "--format", "json"}, flags...))
			said := strings.ReplaceAll(errs.String(), path, "")
			var holds bool
			switch must {
			case "read":
				holds = status == 0 && hasCounts(out.Bytes(), right)
			case "say":
				holds = regexp.MustCompile(right).MatchString(said)
			case "refuse":
				holds = regexp.MustCompile(right).MatchString(said) && (status == 1 || status == 2)
			case "read or say":
				holds = (status == 0 && hasCounts(out.Bytes(), right)) || said != ""
			case "end":
				holds = status == 0 || said != ""
			}
			if !holds {
				t.Errorf("%s: must %s %q; got status %d, %s%s", cells[4], must, right, status, &out, said)
			}
		})
	}
}

// hasCounts compares the JSON of lcdb count with the numbers of cycles of length 1, 2 and so on.
func hasCounts(output []byte, counts string) bool {
	var got struct {
		ByLength map[int]json.Number `json:"by_length"`
	}
	if json.Unmarshal(output, &got) != nil {
		return false
	}
	maps.DeleteFunc(got.ByLength, func(_ int, n json.Number) bool { return n == "0" })
	want := map[int]json.Number{}
	for i, text := range strings.Fields(counts) {
		if n, _ := strconv.Atoi(text); n > 0 {
			want[i+1] = json.Number(text)
		}
	}
	return maps.Equal(got.ByLength, want)
}
