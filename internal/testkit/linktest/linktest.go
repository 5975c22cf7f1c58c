// Package linktest is a network link on loopback that a test can cut.
package linktest

import (
	"net"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

// Link passes TCP connections on to a broker.
type Link struct {
	listener net.Listener

	mu      sync.Mutex
	changed sync.Cond
	url     string
	cut     bool
	conns   []net.Conn
	closed  bool
}

// New links to the broker at a nats:// URL until the test ends.
func New(t testing.TB, url string) *Link {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	l := &Link{listener: listener, url: url}
	l.changed.L = &l.mu
	var workers sync.WaitGroup
	workers.Go(func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			var address string
			l.change(func() { address = strings.TrimPrefix(l.url, "nats://") })
			far, err := net.Dial("tcp", address)
			if err != nil {
				near.Close()
				continue
			}
			l.change(func() { l.conns = append(l.conns, near, far) })
			workers.Go(func() { l.carry(near, far) })
			workers.Go(func() { l.carry(far, near) })
		}
	})
	t.Cleanup(func() {
		listener.Close()
		l.change(func() { l.closed, l.cut = true, false })
		workers.Wait()
	})
	return l
}

// URL is the near end.
func (l *Link) URL() string { return "nats://" + l.listener.Addr().String() }

// LeadTo sends new connections to another broker, or with "" to none. Do that
// before a broker is killed, since another test may be given its port.
func (l *Link) LeadTo(url string) { l.change(func() { l.url = url }) }

// Cut holds back everything in both directions, and tells neither end.
func (l *Link) Cut() { l.change(func() { l.cut = true }) }

// Mend delivers what was held back, late.
func (l *Link) Mend() { l.change(func() { l.cut = false }) }

// Reset closes the connections that are open now. New ones go through.
func (l *Link) Reset() { l.change(l.closeAll) }

func (l *Link) change(do func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if do(); l.closed {
		l.closeAll()
	}
	l.changed.Broadcast()
}

func (l *Link) closeAll() {
	for _, conn := range l.conns {
		conn.Close()
	}
	l.conns = nil
}

func (l *Link) carry(from, to net.Conn) {
	defer to.Close()
	buffer := make([]byte, 32<<10)
	for {
		n, err := from.Read(buffer)
		l.mu.Lock()
		for l.cut {
			l.changed.Wait()
		}
		l.mu.Unlock()
		if _, writeErr := to.Write(buffer[:n]); err != nil || writeErr != nil {
			return
		}
	}
}
