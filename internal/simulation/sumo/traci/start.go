package traci

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"github.com/vialibera/vialibera/internal/base/text"
)

const redial = 20 * time.Millisecond

// Address completes PORT or :PORT to an address on loopback, and checks HOST:PORT.
func Address(given string) (string, error) {
	host, port, err := net.SplitHostPort(given)
	if err != nil {
		host, port = "", given
	}
	if n, err := strconv.ParseUint(port, 10, 16); err != nil || n == 0 {
		return "", fmt.Errorf("SUMO's address %q must be PORT or HOST:PORT, such as 8813", given)
	}
	return net.JoinHostPort(cmp.Or(host, "127.0.0.1"), port), nil
}

// Attach connects to a SUMO that was started with --remote-port. The timeout is
// for it to listen, and for each answer; 0 is none.
func Attach(ctx context.Context, address string, timeout time.Duration) (*Conn, error) {
	address, err := Address(address)
	if err != nil {
		return nil, err
	}
	link, err := dial(ctx, address, nil, timeout)
	if err != nil {
		return nil, fmt.Errorf("%w; was SUMO started with --remote-port?", err)
	}
	return open(ctx, link, nil, timeout)
}

// Start runs SUMO on a free port, and connects. What SUMO prints goes to log,
// from another goroutine, until Close.
//
// SUMO listens on every interface until its clients have connected, and has no
// option against that.
func Start(ctx context.Context, program string, args []string, log io.Writer, timeout time.Duration) (*Conn, error) {
	path, err := exec.LookPath(program)
	if err != nil {
		return nil, fmt.Errorf("cannot run SUMO: %w; install it (on Debian: apt install sumo), or name its program with --sumo", err)
	}
	port, err := FreePort(ctx)
	if err != nil {
		return nil, err
	}
	p, err := startProcess(path, append([]string{"--remote-port", port}, args...), log)
	if err != nil {
		return nil, fmt.Errorf("cannot run SUMO: %w", err)
	}
	link, err := dial(ctx, net.JoinHostPort("127.0.0.1", port), p, timeout)
	if err != nil {
		_ = p.stop(false) // It was killed, or err has told how it ended.
		return nil, err
	}
	return open(ctx, link, p, timeout)
}

// FreePort returns a port that was free a moment ago. SUMO cannot choose one itself.
func FreePort(ctx context.Context) (string, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err != nil {
		return "", fmt.Errorf("finding a port for SUMO: %w", err)
	}
	_, port, err := net.SplitHostPort(listener.Addr().String())
	return port, errors.Join(err, listener.Close())
}

// dial tries until SUMO listens, which may be only once it has read its network.
func dial(ctx context.Context, address string, p *process, timeout time.Duration) (net.Conn, error) {
	var ended <-chan struct{}
	if p != nil {
		ended = p.ended
	}
	began, dialer := time.Now(), net.Dialer{Timeout: timeout}
	for {
		link, err := dialer.DialContext(ctx, "tcp", address)
		if err == nil {
			return link, nil
		}
		if _, unknown := errors.AsType[*net.DNSError](err); unknown || timeout > 0 && time.Since(began) > timeout {
			return nil, fmt.Errorf("cannot reach SUMO at %s: %w", address, err)
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-ended:
			return nil, p.failure()
		case <-time.After(redial):
		}
	}
}

// process is a SUMO that we started.
type process struct {
	command *exec.Cmd
	// patience is how long it may take to end once its connection has.
	patience time.Duration
	// ended is closed when exit and complaint are set.
	ended     chan struct{}
	exit      error
	complaint string
}

func startProcess(path string, args []string, log io.Writer) (*process, error) {
	// No context: after an interrupt SUMO is closed, not killed, so that its outputs are whole.
	p := &process{command: exec.Command(path, args...), patience: 10 * time.Second, ended: make(chan struct{})}
	output, input := io.Pipe()
	p.command.Stdout, p.command.Stderr, p.command.WaitDelay = input, input, grace
	if err := p.command.Start(); err != nil {
		return nil, err
	}
	go func() {
		p.exit = p.command.Wait()
		_ = input.Close() // A pipe's Close cannot fail.
	}()
	go func() {
		defer close(p.ended)
		p.relay(bufio.NewReader(output), log)
	}()
	return p, nil
}

// relay passes SUMO's lines on, and keeps its first error.
func (p *process) relay(output *bufio.Reader, log io.Writer) {
	for {
		data, _, err := output.ReadLine()
		if err != nil {
			return
		}
		line := text.Printable(strings.TrimSpace(string(data)))
		if why, ok := strings.CutPrefix(line, "Error: "); ok && p.complaint == "" {
			p.complaint = why
		}
		if line != "" && log != nil {
			fmt.Fprintln(log, "sumo:", line)
		}
	}
}

func (p *process) endsWithin(d time.Duration) bool {
	select {
	case <-p.ended:
		return true
	case <-time.After(d):
		return false
	}
}

// failure tells how a process that has ended did so.
func (p *process) failure() error {
	if p.complaint != "" {
		return fmt.Errorf("SUMO ended (%v): %s", p.command.ProcessState, p.complaint)
	}
	return fmt.Errorf("SUMO ended (%v)", p.command.ProcessState)
}

// stop waits for a process that was told to close, and kills any other.
func (p *process) stop(closed bool) error {
	if !closed {
		_ = p.command.Process.Kill() // It fails only if the process has ended.
	}
	<-p.ended
	if closed && p.exit != nil {
		return p.failure()
	}
	return nil
}
