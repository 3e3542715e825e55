// Package bridge carries commands from the Python package to the program that it starts, and their results back.
//
// Both ways the stream is frames: the number of an exchange, a kind, and a length before that many bytes. Exchanges run side by
// side. Each may send only a few results ahead of what Python has taken, and asks for its input a piece at a time, so
// neither side holds more than a few pieces. The protocol is private: a wheel has both ends.
package bridge

import (
	"bufio"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"sync"
	"time"

	"github.com/lcdb-go/lcdb/db"
)

// The kinds of frame that Python sends.
const (
	begin  = 'R' // a request, which starts an exchange
	input  = 'I' // what the exchange has asked for; empty at the end
	taken  = 'M' // a result has been taken
	cancel = 'C'
)

// The kinds of frame that it gets.
const (
	// Output is text of the result.
	Output = 'O'
	// Graph says in JSON how to read the results that follow.
	Graph = 'G'
	// Said is a line that the command would write to standard error.
	Said = 'S'
	// Progress is a text and the part that is done, in JSON.
	Progress = 'P'

	names  = 'N' // the names of the next numbers, in JSON
	cycles = 'B' // runs of cycles of one length: the length, their number, and their vertices, each in 32 bits
	wanted = 'W' // more input
	end    = 'E' // a Failure, or null
)

const (
	headerSize   = 9
	resultsAhead = 4
	// lastGrace is how long exchanges may take to end once Python has gone.
	lastGrace = 2 * time.Second
)

// Request is what an exchange is to do.
type Request struct {
	Arguments []string
	// Within is the exchange that holds a database or a transaction open for this one, or zero.
	Within uint32
	// Types gives the package's name for the type of each column of the input that is not text.
	// The name of a property of vertices starts with "vertex:".
	Types map[string]string
	// Withheld and Unfit are as in a tabular.Declaration of the input.
	Withheld []string
	Unfit    map[string]string
	// Numbered asks for cycles as numbers of vertices, and without their edges.
	Numbered bool
}

// Failure is why an exchange has failed. Kind names a class of the package.
type Failure struct{ Kind, Message string }

// Exchange is one request on its way. It reads the request's input.
type Exchange struct {
	Request
	Number uint32
	// Closing, if set, ends when Python closes the exchange's database, which must not wait for results that nobody takes.
	Closing <-chan struct{}

	ctx    context.Context
	cancel context.CancelFunc
	out    *sender
	room   chan struct{} // a token for each result that has not been taken
	pieces chan []byte
	unread []byte
	isRead bool
}

type sender struct {
	mu sync.Mutex
	w  *bufio.Writer
}

// Serve runs the exchanges that come in, until in ends.
func Serve(in io.Reader, out io.Writer, run func(context.Context, *Exchange) *Failure) error {
	ctx, stop := context.WithCancel(context.Background())
	var running sync.WaitGroup
	defer func() {
		stop()
		ended := make(chan struct{})
		go func() { running.Wait(); close(ended) }()
		select {
		case <-ended:
		case <-time.After(lastGrace):
		}
	}()
	var exchanges sync.Map
	frames, s := bufio.NewReaderSize(in, 64<<10), &sender{w: bufio.NewWriterSize(out, 64<<10)}
	for {
		number, kind, data, err := readFrame(frames)
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if x, isRunning := exchanges.Load(number); isRunning {
			x.(*Exchange).receive(kind, data)
		}
		if kind != begin {
			continue
		}
		x := &Exchange{Number: number, out: s, room: make(chan struct{}, resultsAhead), pieces: make(chan []byte, 2)}
		if err := json.Unmarshal(data, &x.Request); err != nil {
			return err
		}
		x.ctx, x.cancel = context.WithCancel(ctx)
		exchanges.Store(number, x)
		running.Go(func() {
			failure := run(x.ctx, x)
			x.cancel()
			exchanges.Delete(number)
			x.Tell(end, failure)
		})
	}
}

func readFrame(r io.Reader) (number uint32, kind byte, data []byte, err error) {
	var header [headerSize]byte
	if _, err := io.ReadFull(r, header[:]); err != nil {
		return 0, 0, nil, err
	}
	data = make([]byte, binary.LittleEndian.Uint32(header[5:]))
	_, err = io.ReadFull(r, data)
	return binary.LittleEndian.Uint32(header[:]), header[4], data, err
}

func (x *Exchange) receive(kind byte, data []byte) {
	switch kind {
	case input:
		x.pieces <- data
	case taken:
		<-x.room
	case cancel:
		x.cancel()
	}
}

// send ignores a failure to write: that means that Python has gone, which Serve sees too.
func (x *Exchange) send(kind byte, data []byte) {
	header := append(binary.LittleEndian.AppendUint32(make([]byte, 0, headerSize), x.Number), kind)
	x.out.mu.Lock()
	defer x.out.mu.Unlock()
	_, _ = x.out.w.Write(binary.LittleEndian.AppendUint32(header, uint32(len(data))))
	_, _ = x.out.w.Write(data)
	if kind != names && kind != Graph { // another frame always follows these
		_ = x.out.w.Flush()
	}
}

// Tell sends a value in JSON.
func (x *Exchange) Tell(kind byte, value any) {
	data, _ := json.Marshal(value) // all values are plain
	x.send(kind, data)
}

// sendResult waits until Python has room.
func (x *Exchange) sendResult(kind byte, data []byte) error {
	select {
	case x.room <- struct{}{}:
		x.send(kind, data)
		return context.Cause(x.ctx)
	case <-x.Closing:
		return db.ErrClosed
	case <-x.ctx.Done():
		return context.Cause(x.ctx)
	}
}

// Write sends text of the result.
func (x *Exchange) Write(text []byte) (int, error) { return len(text), x.sendResult(Output, text) }

func (x *Exchange) Read(p []byte) (int, error) {
	if len(x.unread) == 0 && !x.isRead {
		if x.unread == nil {
			x.send(wanted, nil)
		}
		select {
		case x.unread = <-x.pieces:
		case <-x.ctx.Done():
			return 0, context.Cause(x.ctx)
		}
		if x.isRead = len(x.unread) == 0; !x.isRead {
			x.send(wanted, nil) // Python makes the next piece while this one is read
		}
	}
	if x.isRead {
		return 0, io.EOF
	}
	n := copy(p, x.unread)
	x.unread = x.unread[n:]
	return n, nil
}
