package main

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"io"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"sync"
	"syscall"
	"time"

	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/format/wire"
	"github.com/epigpu/epigpu/model"
)

// serveArgument starts the program as a worker of the Python package. That is no command for users: what the two say to
// each other may change with any build, and protocolVersion changes with it.
const (
	serveArgument   = "serve-python"
	protocolVersion = 1
)

// A server answers the requests on standard input, one at a time, and ends when that input or its parent does.
type server struct {
	sending sync.Mutex
	replies *bufio.Writer

	// cancel, which its mutex guards, interrupts the latest request.
	canceling sync.Mutex
	cancel    context.CancelFunc

	// These outlast a request. The graphs are known by the hashes that the caller has made of them.
	graphs      map[string]*model.Input
	simulations map[int]*openSimulation
	gpus        backends.KeptGPUs
}

// An arrival is a request that has been read, or the reason why it could not be.
type arrival struct {
	ctx     context.Context
	request *request
	err     error
}

// serve runs the requests on the main thread, which windows need.
func serve() error {
	replies, err := takeStandardOutput()
	if err != nil {
		return err
	}
	s := &server{
		replies:     bufio.NewWriterSize(replies, 1<<16),
		cancel:      func() {},
		graphs:      map[string]*model.Input{},
		simulations: map[int]*openSimulation{},
	}
	life, end := context.WithCancel(context.Background())
	defer end()
	s.watchSignals(end)
	go watchParent(os.Getppid(), end)
	context.AfterFunc(life, exitAfterGrace)
	arrivals := make(chan arrival)
	go func() {
		s.readRequests(life, arrivals)
		end()
	}()

	s.send(reply{Kind: helloReply, Protocol: protocolVersion}, wire.NewFrame())
	threads := runtime.GOMAXPROCS(0)
	// A notebook may stand idle for days, and should not hold on to the garbage of its last call meanwhile.
	const idleTime = 2 * time.Second
	idle := time.NewTimer(idleTime)
	for {
		select {
		case <-life.Done():
			return nil
		case <-idle.C:
			debug.FreeOSMemory()
		case next := <-arrivals:
			s.answer(next)
			idle.Reset(idleTime)
		}
		if runtime.GOMAXPROCS(0) != threads { // Under Slurm, --threads has changed it.
			runtime.GOMAXPROCS(threads)
		}
	}
}

// readRequests goes on reading while a request is being answered, so that it sees a cancellation or the end of the input.
func (s *server) readRequests(life context.Context, arrivals chan<- arrival) {
	requests := bufio.NewReaderSize(os.Stdin, 1<<16)
	for {
		frame, err := wire.Read(requests)
		if err != nil && !errors.Is(err, wire.ErrNoRoom) {
			if !errors.Is(err, io.EOF) {
				warn(err.Error())
			}
			return
		}
		r := &request{frame: frame}
		if err == nil {
			err = json.Unmarshal(frame[0], r)
		}
		if r.Verb == "cancel" {
			s.interrupt()
			continue
		}
		arrivals <- arrival{ctx: s.newContext(life), request: r, err: err}
	}
}

// newContext returns the context of the next request. The one before has been answered.
func (s *server) newContext(life context.Context) (ctx context.Context) {
	s.canceling.Lock()
	defer s.canceling.Unlock()
	s.cancel()
	ctx, s.cancel = context.WithCancel(life)
	return ctx
}

func (s *server) interrupt() {
	s.canceling.Lock()
	defer s.canceling.Unlock()
	s.cancel()
}

// watchSignals lets Ctrl-C, which reaches the whole process group, stop the request and not the server.
func (s *server) watchSignals(end func()) {
	signals := make(chan os.Signal, 1)
	for _, stop := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(stop) {
			signal.Notify(signals, stop)
		}
	}
	go func() {
		for received := range signals {
			if received == os.Interrupt {
				s.interrupt()
			} else {
				end()
			}
		}
	}()
}

// watchParent notices a parent that has died while a process that it forked keeps the pipes open.
func watchParent(parent int, end func()) {
	for os.Getppid() == parent {
		time.Sleep(250 * time.Millisecond)
	}
	end()
}

// exitAfterGrace ends a server whose request does not stop, as when a driver hangs. The time is for writing a checkpoint.
func exitAfterGrace() {
	time.Sleep(10 * time.Second)
	os.Exit(1)
}

// send writes a reply. If that fails then the caller is gone, which readRequests will find too.
func (s *server) send(r reply, frame wire.Frame) {
	var err error
	if frame[0], err = json.Marshal(r); err != nil {
		s.send(reply{Kind: doneReply, Failure: failureOf(err)}, wire.NewFrame())
		return
	}
	s.sending.Lock()
	defer s.sending.Unlock()
	_ = wire.Write(s.replies, frame)
}
