// Package bus is how our programs reach NATS: an embedded broker, connecting, and
// a client for the train's side of the protocol.
package bus

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"strconv"
	"sync"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// Addresses for StartBroker.
const (
	DefaultAddress = "127.0.0.1:4222"
	AnyPort        = "127.0.0.1:0"
)

// ErrCannotListen is in the chain of the error for an address that is well formed, but cannot be had.
var ErrCannotListen = errors.New("the broker cannot listen")

// Broker is a NATS server in this process. It asks for no credentials.
type Broker struct {
	server        *server.Server
	webSocketHost string
}

// StartBroker listens on HOST:PORT. An empty host is loopback, and port 0 is any free one.
func StartBroker(address string) (*Broker, error) { return StartBrokerWith(address, WebSocket{}) }

// StartBrokerWith is StartBroker, with a WebSocket port too if that has an address.
func StartBrokerWith(address string, webSocket WebSocket) (_ *Broker, err error) {
	// A fleet has more subjects than the server's cache of matches holds, and each connection has its own anyway.
	options := &server.Options{NoSigs: true, NoSublistCache: true}
	if options.Host, options.Port, err = splitAddress(address); err != nil {
		return nil, fmt.Errorf("broker address %q must be HOST:PORT, such as %s", address, DefaultAddress)
	}
	if options.Websocket, err = webSocket.options(); err != nil {
		return nil, err
	}
	s, err := server.NewServer(options)
	if err != nil {
		return nil, fmt.Errorf("starting the broker: %w", err)
	}
	log := new(fatalLog)
	s.SetLogger(log, false, false)
	s.Start()
	if log.first() == nil && s.ReadyForConnections(30*time.Second) {
		return &Broker{s, options.Websocket.Host}, nil
	}
	s.Shutdown()
	if webSocket.Address != "" {
		address += " and " + webSocket.Address
	}
	return nil, errors.Join(fmt.Errorf("%w on %s", ErrCannotListen, address), log.first())
}

// splitAddress gives a host and a port as the server's options want them.
func splitAddress(address string) (host string, port int, err error) {
	host, portText, err := net.SplitHostPort(address)
	number, portErr := strconv.ParseUint(portText, 10, 16)
	return cmp.Or(host, "127.0.0.1"), cmp.Or(int(number), server.RANDOM_PORT), errors.Join(err, portErr)
}

// URL is where clients connect.
func (b *Broker) URL() string { return b.server.ClientURL() }

// Options reach the broker from this process, without a socket. While every processor
// is busy, Go looks at its sockets only once in 10 ms.
func (b *Broker) Options() Options { return Options{URL: b.URL(), embedded: b} }

// Loopback reports whether only this machine can reach the broker.
func (b *Broker) Loopback() bool {
	address, ok := b.server.Addr().(*net.TCPAddr)
	return ok && address.IP.IsLoopback() && b.webSocketOnLoopback()
}

// Close stops the broker, once it has sent what it holds.
func (b *Broker) Close() {
	b.server.Shutdown()
	b.server.WaitForShutdown()
}

// fatalLog keeps the reason why a server did not start, which it tells only its logger.
type fatalLog struct {
	mu  sync.Mutex
	err error
}

func (l *fatalLog) Fatalf(format string, args ...any) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.err == nil {
		l.err = fmt.Errorf(format, args...)
	}
}

func (l *fatalLog) first() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.err
}

func (*fatalLog) Noticef(string, ...any) {}
func (*fatalLog) Warnf(string, ...any)   {}
func (*fatalLog) Errorf(string, ...any)  {}
func (*fatalLog) Debugf(string, ...any)  {}
func (*fatalLog) Tracef(string, ...any)  {}
