package edgefile

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

func zipClaiming(packed, plain uint64) string {
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	_, _ = archive.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", Method: zip.Deflate, CompressedSize64: packed, UncompressedSize64: plain})
	_ = archive.Close()
	return file.String()
}

func numbered(pattern string, n int) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, pattern, i)
	}
	return text.String()
}

func TestASmallFileCannotClaimMuchMemory(t *testing.T) {
	for name, c := range map[string]struct{ file, want string }{
		"Pajek vertices":   {"*Vertices 5000000\n", "claims"},
		"matrix size":      {"%%MatrixMarket matrix coordinate pattern general\n5000000 5000000 0\n", "claims"},
		"zstd window":      {"\x28\xb5\x2f\xfd\x00\xa8\x09\x00\x00a", "window"},
		"zip part":         {zipClaiming(10, 1<<31), "200 times"},
		"zip packed size":  {zipClaiming(1<<30, 1<<31), "200 times"},
		"xlsx wide rows":   {workbookOf("<worksheet>" + strings.Repeat(`<row><c r="XFD1"><v>1</v></c></row>`, 4000) + "</worksheet>"), "f:1"},
		"GraphML defaults": {"<graphml>" + numbered(`<key id="%d"><default>1</default></key>`, 1000) + "<graph>" + strings.Repeat(`<edge source="a" target="b"/>`, 1e4), "times their attributes"},
		"DOT defaults":     {"digraph { edge [" + numbered("a%d=1,", 1000) + "] {" + numbered("v%d ", 900) + "} -> {" + numbered("w%d ", 900) + "} }", "times their attributes"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := read(strings.NewReader(c.file), Options{})
		runtime.ReadMemStats(&after)
		if !errors.As(err, new(*scan.FileError)) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v; want %q", name, err, c.want)
		}
		// The documents count their garbage too, of which they make much before they reach their limit.
		if taken := (after.TotalAlloc - before.TotalAlloc) >> 20; taken > 128 && !strings.HasSuffix(name, "defaults") {
			t.Errorf("%s: allocated %d MiB", name, taken)
		}
	}
}
