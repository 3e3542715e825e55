package parquetfile

import (
	"errors"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// Spark, Hive, Arrow and DuckDB write one table as a folder of Parquet files, its parts. A column by which
// the table is partitioned is in the names of the folders, and mostly not in the parts:
//
//	transfers/date=2024-01-01/bank=A%2FB/part-0.parquet

// nullPartition is the value in a folder's name for rows that have none.
const nullPartition = "__HIVE_DEFAULT_PARTITION__"

// openedPath is an [os.File], or a wrapper of one. If it is a folder and also an [fs.FS], its files
// are opened through that.
type openedPath interface {
	Name() string
	Stat() (os.FileInfo, error)
}

// AsFolder reports whether what was opened is a folder.
func AsFolder(raw io.Reader) (_ openedPath, isFolder bool) {
	opened, ok := raw.(openedPath)
	if !ok {
		return nil, false
	}
	info, err := opened.Stat()
	return opened, err == nil && info.IsDir()
}

// partFinder lists the parts in a folder, in the order of their names.
type partFinder struct {
	*table.File
	root       string
	files      fs.FS
	parts      []parquetPart
	remarks    []string // files that describe the table
	unfinished string   // a folder that shows that some parts may not belong to the table
}

// ReadFolder reads the Parquet files in a folder as one table.
func ReadFolder(f *table.File, folder openedPath) error {
	if f.Format != "" && f.Format != "parquet" {
		return f.Fault(scan.ErrBadOption, 0, "a folder is read only as Parquet, and %v is %s; name the files in it", message.Option("Format"), f.Format)
	}
	files, ok := folder.(fs.FS)
	if !ok {
		files = os.DirFS(folder.Name())
	}
	finder := &partFinder{File: f, root: folder.Name(), files: files}
	if err := finder.search(".", nil); err != nil {
		return err
	}
	if len(finder.parts) == 0 {
		return f.Fault(scan.ErrBadFile, 0, "this is a folder with no Parquet files; name an edge file")
	}
	if err := finder.checkWhole(); err != nil {
		return err
	}
	f.Summary.Format = "parquet"
	return readParts(f, finder.parts)
}

func (p *partFinder) onDisk(name string) string {
	return filepath.Join(p.root, filepath.FromSlash(name))
}

// search adds the parts below a folder. It follows no link to a folder, so it ends.
func (p *partFinder) search(folder string, partition []scan.Attribute) error {
	if kind := versionedTableAt(p.onDisk(folder)); kind != "" {
		return p.refuseVersioned(p.onDisk(folder), kind)
	}
	entries, err := os.ReadDir(p.onDisk(folder))
	if err != nil {
		return err
	}
	for _, entry := range entries {
		name := path.Join(folder, entry.Name())
		switch {
		case entry.Name() == "_temporary" || entry.Name() == "_spark_metadata":
			p.unfinished = name
		case isBookkeeping(entry):
		case entry.IsDir():
			err = p.search(name, withPartition(partition, entry.Name()))
		default:
			err = p.addFile(name, partition)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// isBookkeeping reports whether a name is like _SUCCESS or .part-0.crc. A partition's column may start with _ too.
func isBookkeeping(entry fs.DirEntry) bool {
	name := entry.Name()
	isPartition := entry.IsDir() && strings.Contains(name, "=")
	return name[0] == '.' || (name[0] == '_' && !isPartition) || strings.HasSuffix(name, ".crc") || strings.HasSuffix(name, "$folder$")
}

// withPartition adds the column that a folder's name gives, if it gives one.
func withPartition(outer []scan.Attribute, folder string) []scan.Attribute {
	key, value, found := strings.Cut(folder, "=")
	if !found || key == "" {
		return outer
	}
	if value == nullPartition {
		value = ""
	}
	return append(slices.Clip(outer), scan.Attribute{Name: unescapePartition(key), Value: unescapePartition(value)})
}

// unescapePartition undoes percent escapes. A text that is not escaped rightly stands for itself.
func unescapePartition(text string) string {
	plain, err := url.PathUnescape(text)
	if err != nil || !utf8.ValidString(plain) {
		return text
	}
	return plain
}

func (p *partFinder) addFile(name string, partition []scan.Attribute) error {
	info, err := os.Stat(p.onDisk(name))
	if err != nil {
		return err
	}
	if !info.Mode().IsRegular() {
		return p.Fault(scan.ErrBadFile, 0, "this is a folder, and %q in it is a link to a folder or no plain file; name an edge file", name)
	}
	part := parquetPart{name: p.onDisk(name), partition: partition, use: func(read func(io.ReaderAt, int64) error) error {
		opened, err := p.files.Open(name)
		if err != nil {
			return err
		}
		defer opened.Close()
		r, ok := opened.(io.ReaderAt)
		if !ok {
			return p.Fault(scan.ErrBadFile, 0, "%q cannot be read out of order, as Parquet must be", name)
		}
		return read(r, info.Size())
	}}
	isPart, err := isParquetPart(part)
	switch {
	case err != nil:
		return err
	case isPart:
		p.parts = append(p.parts, part)
	case isRemark(path.Base(name)):
		p.remarks = append(p.remarks, name)
	default:
		return p.Fault(scan.ErrBadFile, 0, "this is a folder, but not a database or a table of Parquet files: it holds %q; name the edge files themselves", name)
	}
	return nil
}

// isParquetPart goes by the name, so that a damaged part is an error, and else by the content: Hive gives no ending.
func isParquetPart(part parquetPart) (bool, error) {
	if slices.Contains([]string{".parquet", ".parq", ".pq"}, strings.ToLower(filepath.Ext(part.name))) {
		return true, nil
	}
	var magic [4]byte
	err := part.use(func(r io.ReaderAt, _ int64) error {
		_, err := r.ReadAt(magic[:], 0)
		return err
	})
	if errors.Is(err, io.EOF) {
		return false, nil
	}
	return string(magic[:]) == "PAR1", err
}

func isRemark(name string) bool {
	name = strings.ToLower(name)
	return slices.ContainsFunc([]string{"readme", "license", "manifest", "schema", "metadata", "thumbs.db", "desktop.ini"},
		func(word string) bool { return strings.Contains(name, word) })
}

// checkWhole stops if the parts that were found may not be the rows of the table.
func (p *partFinder) checkWhole() error {
	if p.remarks != nil {
		p.Notify(0, "left out what is not Parquet: %s", table.Excerpt(p.remarks))
	}
	if p.unfinished != "" {
		return p.Fault(scan.ErrBadFile, 0, "%q shows that a job may still be writing here, or may have failed, so parts may be missing or repeated; "+
			"let it finish, or name the Parquet files themselves", p.unfinished)
	}
	folder, err := filepath.Abs(p.root)
	for err == nil && (strings.Contains(filepath.Base(folder), "=") || filepath.Base(folder) == "data") {
		folder = filepath.Dir(folder)
		if kind := versionedTableAt(folder); kind != "" {
			return p.refuseVersioned(folder, kind)
		}
	}
	return nil
}

func (p *partFinder) refuseVersioned(folder, kind string) error {
	return p.Fault(scan.ErrBadFile, 0, "%s is %s table, whose Parquet files may hold rows that were deleted or replaced; "+
		"write its current rows as plain Parquet, or name the files that hold them", folder, kind)
}

// versionedTableAt names the kind of table in a folder, if it is one in which a log says which files count.
func versionedTableAt(folder string) string {
	for _, marker := range [][2]string{{"_delta_log", "a Delta Lake"}, {".hoodie", "a Hudi"}} {
		if _, err := os.Stat(filepath.Join(folder, marker[0])); err == nil {
			return marker[1]
		}
	}
	metadata := filepath.Join(folder, "metadata")
	if info, err := os.Stat(metadata); err != nil || !info.IsDir() {
		return ""
	}
	entries, _ := os.ReadDir(metadata) // the search reports a folder that cannot be read
	if slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return strings.Contains(e.Name(), ".metadata.json") }) {
		return "an Iceberg"
	}
	return ""
}
