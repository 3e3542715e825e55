package edgefile

import (
	"encoding/xml"
	"errors"
	"io"
)

// xmlWalker reads XML as elements, each with its path, its attributes and its own text.
type xmlWalker struct {
	file *source
	// open and close are told of each element. It is the last of path.
	open, close func(path []xmlElement) error
}

type xmlElement struct {
	xml.StartElement
	line int64
	text []byte
}

func (e *xmlElement) attribute(name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// tokenLimit keeps one token of XML or JSON from taking unbounded memory.
type tokenLimit struct {
	io.Reader
	file *source
	read int // since the last token
}

func (l *tokenLimit) Read(p []byte) (int, error) {
	if l.read > maxRowLength {
		return 0, l.file.fault(errBadFile, 0, "one value is longer than %d MiB", maxRowLength>>20)
	}
	n, err := l.Reader.Read(p)
	l.read += n
	return n, err
}

func (w xmlWalker) walk(r io.Reader) error {
	limit := &tokenLimit{Reader: r, file: w.file}
	decoder := xml.NewDecoder(limit)
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	var path []xmlElement
	for {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		limit.read = 0
		if errors.Is(err, io.EOF) {
			return nil
		}
		if errors.As(err, new(*fileError)) {
			return err
		}
		if err != nil {
			return w.file.fault(errBadFile, int64(line), "%v", err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			path = append(path, xmlElement{StartElement: token, line: int64(line)})
			if len(path) > maxDepth {
				return w.file.fault(errBadFile, int64(line), "elements are nested more than %d deep", maxDepth)
			}
			if w.open != nil {
				err = w.open(path)
			}
		case xml.CharData:
			if last := len(path) - 1; last >= 0 && len(path[last].text) < maxRowLength {
				path[last].text = append(path[last].text, token...)
			}
		case xml.EndElement:
			err = w.close(path)
			path = path[:len(path)-1]
		}
		if err != nil {
			return err
		}
	}
}
