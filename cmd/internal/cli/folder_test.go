package cli

import (
	"bytes"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/cmd/internal/console"
)

func TestFolderOfPartsStandsForAnEdgeFile(t *testing.T) {
	const parts = "testdata/files/partitioned"
	database := filepath.Join(t.TempDir(), "db")
	for _, step := range []struct {
		args  []string
		fails bool
		says  string
	}{
		{args: []string{"load", "--dry-run", parts}, says: "time = date"},
		{args: []string{"load", database, parts, "--vertices", parts, "--vertex-id", "from"}, says: "vertex properties"},
		{args: []string{"add", database, parts, "--repeats", "keep"}, says: "added 2 edges"},
		{args: []string{"count", database, "-k", "2", "--baseline", parts}, says: "total        0"},
		{args: []string{"load", "--dry-run", database}, fails: true, says: "it is a database"},
		{args: []string{"count", "testdata", "-k", "2"}, fails: true, says: "not a database or a table of Parquet files"},
	} {
		var said bytes.Buffer
		a := &app{Console: &console.Console{In: strings.NewReader(""), Out: &said, Err: &said}}
		status := a.Execute(t.Context(), a.rootCommand(), step.args)
		if (status != 0) != step.fails || !strings.Contains(said.String(), step.says) {
			t.Errorf("%q: got status %d and %q, want %q", step.args, status, &said, step.says)
		}
	}
}
