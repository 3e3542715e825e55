package scan

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
)

// linesIn returns the lines of a file with a bar after each.
func linesIn(file, encoding string, blockSize int) (all string, err error) {
	f := &Input{Settings: Settings{Encoding: encoding}, Summary: Summary{Name: "f"}, BlockSize: blockSize}
	lines, err := f.Decode(bufio.NewReader(strings.NewReader(file)))
	for err == nil {
		var line string
		if line, err = lines.Next(); err == nil {
			all += line + "|"
		}
	}
	if errors.Is(err, io.EOF) {
		return all, nil
	}
	return "", err
}

func TestEncodingsAreNotGuessed(t *testing.T) {
	const declaration = `<?xml version="1.0" encoding="ISO-8859-2"?>`
	for _, c := range []struct{ file, encoding, want, says string }{
		{file: "a\rb\r\n\né\nd", want: "a|b||é|d|"},
		{file: "from,to\ra,b\rcaf\xe9,b\r", says: `f:3: "caf\xe9" is not UTF-8; set Options.Encoding to windows-1252`},
		{file: strings.Repeat("a,b\n", 1000) + "\xe9,b\n", says: "f:1001:"},
		{file: "\ufeffa,\xe9\n", says: "f:1:"},
		{file: "\xe9\x00\n\x00", says: "utf-16le"},
		{file: "\xff\xfe\xe9\x00\n\x00", encoding: "windows-1252", want: "é|"},
		{file: "\ufeffé,b\n", encoding: "windows-1252", want: "é,b|"},
		{file: declaration + "\xb1", want: declaration + "ą|"},
	} {
		for _, blockSize := range []int{1, 3, BlockSize} {
			got, err := linesIn(c.file, c.encoding, blockSize)
			if got != c.want || errors.Is(err, ErrBadFile) != (c.says != "") || !strings.Contains(fmt.Sprint(err), c.says) {
				t.Errorf("%.40q in blocks of %d: got %q, %v", c.file, blockSize, got, err)
			}
		}
	}
}
