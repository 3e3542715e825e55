package parquetfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

// pageChecker finds the memory that pages will take. It has to unpack them: packed data can be
// longer than its header says, and the encodings inside have counts of their own.
type pageChecker struct {
	file          *parquet.File
	room          int64 // memory left for the row group
	zstd          *zstd.Decoder
	packed, plain []byte // buffers
}

// checkPages refuses a file unless, in each row group, the dictionaries and the largest pages of
// the columns that are read fit into the allowed memory together.
func (p *parquetReader) checkPages() error {
	decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
	if err != nil {
		return err
	}
	defer decoder.Close()
	c := &pageChecker{file: p.opened, zstd: decoder}
	for _, group := range c.file.Metadata().RowGroups {
		c.room = allowedMemory(c.file.Size())
		for _, column := range p.columns {
			if err := c.checkChunk(column.leaf, &group.Columns[column.leaf.Index()].MetaData, group.NumRows); err != nil {
				return fmt.Errorf("column %.40q: %w", column.name, err)
			}
		}
	}
	return nil
}

func (c *pageChecker) tooLarge() error {
	return tooMuchMemory("the pages of a row group", c.file.Size())
}

// checkChunk checks the pages of one column in one row group, and takes their memory from the room.
func (c *pageChecker) checkChunk(column *parquet.Column, chunk *format.ColumnMetaData, rows int64) error {
	pages := io.NewSectionReader(c.file, cmp.Or(chunk.DictionaryPageOffset, chunk.DataPageOffset), chunk.TotalCompressedSize)
	var values, largest int64
	hasDictionary := false
	for at := int64(0); rows > 0 && at < pages.Size(); {
		header, end, err := c.readPage(pages, at)
		if err != nil {
			return err
		}
		at = end
		page, err := c.split(column, header)
		if err != nil {
			return err
		}
		if page.isIndexed() && !hasDictionary {
			return errors.New("a page refers to a dictionary that is missing")
		}
		decoded, err := page.decodedSize(c.room)
		if err != nil {
			return err
		}
		memory := int64(header.CompressedPageSize) + int64(header.UncompressedPageSize) + decoded
		if header.Type == format.DictionaryPage {
			hasDictionary = true
			c.room -= memory
		} else {
			values += page.count
			largest = max(largest, memory)
		}
		if largest > c.room {
			return c.tooLarge()
		}
	}
	if values != rows {
		return fmt.Errorf("it promises %d rows and has %d", rows, values)
	}
	c.room -= largest
	return nil
}

// readPage returns the header of the page at start and where the page ends, and leaves its bytes in c.packed.
func (c *pageChecker) readPage(pages *io.SectionReader, start int64) (_ *format.PageHeader, end int64, _ error) {
	header, length, err := readPageHeader(pages, start)
	if err != nil {
		return nil, 0, err
	}
	packed, plain := int64(header.CompressedPageSize), int64(header.UncompressedPageSize)
	if packed+plain > c.room {
		return nil, 0, c.tooLarge()
	}
	if packed < 0 || plain < 0 || packed > pages.Size()-start-length {
		return nil, 0, errors.New("a page claims more bytes than its column has")
	}
	c.packed = slices.Grow(c.packed[:0], int(packed))[:packed]
	_, err = io.ReadFull(io.NewSectionReader(pages, start+length, packed), c.packed)
	return header, start + length + packed, err
}

// readPageHeader reads ever more bytes until they hold the header, whose length is written nowhere.
func readPageHeader(pages io.ReaderAt, start int64) (*format.PageHeader, int64, error) {
	for size := 256; size <= scan.MaxRowLength; size *= 16 {
		data := make([]byte, size)
		n, err := pages.ReadAt(data, start)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, 0, err
		}
		length, _, err := measureThrift(data[:n])
		if errors.Is(err, io.ErrUnexpectedEOF) && n == size {
			continue
		}
		if err != nil {
			return nil, 0, fmt.Errorf("a page header: %w", err)
		}
		header := new(format.PageHeader)
		err = thrift.Unmarshal(new(thrift.CompactProtocol), data[:length], header)
		return header, int64(length), err
	}
	return nil, 0, beyondLimit("a page header is longer than %d MiB", scan.MaxRowLength>>20)
}

// split unpacks the page in c.packed, and parts its levels from its values.
func (c *pageChecker) split(column *parquet.Column, header *format.PageHeader) (p encodedPage, err error) {
	p.column = column
	size := int(header.UncompressedPageSize)
	switch {
	case header.Type == format.DictionaryPage && header.DictionaryPageHeader.Valid:
		h := &header.DictionaryPageHeader.V
		p.count = int64(h.NumValues)
		p.encoding = h.Encoding
		if h.Encoding == oldDictionary {
			p.encoding = format.Plain
		}
		p.values, err = c.unpack(column, c.packed, size)
	case header.Type == format.DataPage && header.DataPageHeader.Valid:
		h := &header.DataPageHeader.V
		p.count = int64(h.NumValues)
		p.encoding = h.Encoding
		p.values, err = c.unpack(column, c.packed, size)
		if err == nil && column.MaxDefinitionLevel() > 0 {
			err = p.cutLevels(h.DefinitionLevelEncoding)
		}
	case header.Type == format.DataPageV2 && header.DataPageHeaderV2.Valid:
		h := &header.DataPageHeaderV2.V
		p.count = int64(h.NumValues)
		p.nulls = int64(h.NumNulls)
		p.encoding = h.Encoding
		rest := cursor{data: c.packed}
		rest.take(uint64(h.RepetitionLevelsByteLength))
		levels := rest.take(uint64(h.DefinitionLevelsByteLength))
		if column.MaxDefinitionLevel() > 0 {
			p.levels, _ = countRuns(levels, p.levelWidth(), 0)
		}
		p.values, err = rest.data, rest.err
		if err == nil && (h.IsCompressed.V || !h.IsCompressed.Valid) {
			p.values, err = c.unpack(column, rest.data, size)
		}
	default:
		err = errors.New("a page is of an unknown kind")
	}
	if p.count < 0 || p.nulls < 0 {
		err = errors.New("a page has a negative count")
	}
	return p, err
}

var errPageOverflows = errors.New("a page unpacks to more than its header says")

// unpack returns at most size bytes, which are valid until the next page is read.
func (c *pageChecker) unpack(column *parquet.Column, packed []byte, size int) ([]byte, error) {
	codec := column.Compression().CompressionCodec()
	if codec == format.Uncompressed || len(packed) == 0 {
		return packed, nil
	}
	c.plain = slices.Grow(c.plain[:0], size)
	plain := c.plain[:size:size]
	switch codec {
	case format.Snappy:
		if n, err := snappy.DecodedLen(packed); err != nil || n > size {
			return nil, cmp.Or(err, errPageOverflows)
		}
		return snappy.Decode(plain, packed)
	case format.Zstd:
		unpacked, err := c.zstd.DecodeAll(packed, plain[:0])
		if errors.Is(err, zstd.ErrDecoderSizeExceeded) {
			err = errPageOverflows
		}
		return unpacked, err
	case format.Lz4Raw:
		n, err := lz4.UncompressBlock(packed, plain)
		return plain[:n], err
	case format.Brotli:
		return readAtMost(brotli.NewReader(bytes.NewReader(packed)), plain)
	case format.Gzip:
		r, err := gzip.NewReader(bytes.NewReader(packed))
		if err != nil {
			return nil, err
		}
		return readAtMost(r, plain)
	default:
		return nil, fmt.Errorf("the compression %s is not read", codec)
	}
}

// readAtMost reads all of r into the buffer, or fails.
func readAtMost(r io.Reader, buffer []byte) ([]byte, error) {
	n, err := io.ReadFull(r, buffer)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return buffer[:n], nil
	}
	if more, _ := io.CopyN(io.Discard, r, 1); more > 0 {
		return nil, errPageOverflows
	}
	return buffer[:n], err
}
