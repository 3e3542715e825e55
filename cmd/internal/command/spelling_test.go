package command

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/internal/text/message"
)

func TestEachFrontEndSpellsOptionsItsOwnWay(t *testing.T) {
	header, unit, limit := message.Option("Header"), message.Option("TimeUnit"), message.Rule("MinLength")
	for _, c := range []struct {
		mention              message.Mention
		library, flags, http string
	}{
		{header.Set("true", "false"), "set Options.Header to true or false", "pass --header or --no-header", ""},
		{message.Option("Decimal").Set("'.'", "','"), "set Options.Decimal to '.' or ','", "pass --decimal point or --decimal comma", ""},
		{unit.To("time.Second", "time.Millisecond", "x"), "Options.TimeUnit to time.Second, time.Millisecond or x", "--time-unit s, ms or x", ""},
		{message.OptionAfar("Label"), "edgefile.Options.Label", "--label-column", ""},
		{limit, "Query.MinLength", "--min-length", "min_length"},
		{limit.Set(), "set Query.MinLength", "pass --min-length", "set min_length"},
	} {
		// The user's own text stays, even where it looks like a field.
		err := errors.Join(fmt.Errorf("outer: %w", message.New("%w: %s; %v", io.EOF, "Query.Limit", message.New("%v", c.mention))))
		const before = "outer: EOF: Query.Limit; "
		got := []string{err.Error(), AsFlags.Of(err), AsHTTPFields.Of(err)}
		want := []string{before + c.library, before + c.flags, before + cmp.Or(c.http, c.flags)}
		if !slices.Equal(got, want) || !errors.Is(err, io.EOF) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestMessagesMentionOnlyWhatHasAFlagAndNeverInTheirText(t *testing.T) {
	root := os.DirFS("../../..")
	recorded, err := fs.ReadFile(root, "api/lcdb.txt")
	if err != nil {
		t.Fatal(err)
	}
	mention := regexp.MustCompile(`message\.(Rule|Option|OptionAfar)\("(\w+)"\)`)
	inText := regexp.MustCompile(`(?m)^[^/\n]*[^"/\n]"[^"\n]*\b(Options|Query)\.[A-Z%][^"\n]* [^"\n]*"`)
	mentions := 0
	err = fs.WalkDir(root, ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		source, err := fs.ReadFile(root, path)
		for _, found := range mention.FindAllStringSubmatch(string(source), -1) {
			mentions++
			flag := asFlag(message.Mention{Field: found[2], Owner: map[string]message.Owner{"Rule": message.OfQuery}[found[1]]})
			if !regexp.MustCompile(flag + `\s`).Match(recorded) {
				t.Errorf("%s: lcdb has no flag %s", path, flag)
			}
		}
		if text := inText.Find(source); text != nil && !strings.Contains(string(text), "LoadOptions") && !bytes.Contains(text, []byte(`", `)) {
			t.Errorf("%s names an option in plain text: %s", path, text)
		}
		return err
	})
	if err != nil || mentions < 100 {
		t.Errorf("found %d mentions, %v", mentions, err)
	}
}
