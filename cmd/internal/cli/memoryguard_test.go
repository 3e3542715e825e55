package cli

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/cmd/internal/console"
)

// longText is a start, and then 256 MiB of lines that each bring a long new name.
type longText struct {
	bytes.Buffer
	line  string
	lines int
}

func (r *longText) Read(p []byte) (int, error) {
	if r.Len() == 0 && r.lines < 1<<18 {
		r.lines++
		fmt.Fprintf(r, r.line, strings.Repeat("x", 1<<10), r.lines)
	}
	return r.Buffer.Read(p)
}

func TestMemoryCoversReading(t *testing.T) {
	const graphML, node = "<graphml><graph>", "<node id='%s%d'/>\n"
	for _, c := range []struct {
		start, line string
		args        []string
	}{
		{"a b\nb a\n", "a %s%d\n", []string{"count", "-", "-k", "3"}},
		{graphML, node, []string{"load", filepath.Join(t.TempDir(), "db"), "-"}},
	} {
		text, errs := &longText{line: c.line}, &bytes.Buffer{}
		text.WriteString(c.start)
		a := &app{Console: &console.Console{In: struct{ io.Reader }{text}, Out: io.Discard, Err: errs}}
		status := a.Execute(t.Context(), a.rootCommand(), append(c.args, "--memory", "8MiB"))
		if status != console.StatusError || !strings.Contains(errs.String(), "reading needs more than the 8.0 MiB of --memory") {
			t.Errorf("%s: status %d, %s", c.args[0], status, errs)
		}
	}
}
