// Package traci speaks as much of TraCI, Eclipse SUMO's control protocol, as it
// takes to supervise trains, and starts SUMO.
//
// Questions and orders are queued, and Flush sends them as one message. Their
// results are in place when it returns.
package traci

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"regexp"
	"strconv"
	"time"

	"github.com/vialibera/vialibera/internal/base/text"
)

// The ways in which a conversation fails.
var (
	ErrGarbled = errors.New("SUMO's answer is not TraCI")
	ErrGone    = errors.New("the connection to SUMO is lost")
	ErrSilent  = errors.New("SUMO does not answer")
	// ErrRefused alone leaves the connection fit for use.
	ErrRefused = errors.New("SUMO refused a command")
)

const (
	maxMessageBytes = 64 << 20
	// leastVersion is the protocol of SUMO 1.15, and of years of releases before it
	// that lack some of our questions. Only their names tell those apart.
	leastVersion, leastMinor = 20, 15
	// grace lets a SUMO that is answering be closed in good order after an interrupt.
	grace = 2 * time.Second

	commandVersion = 0x00
	commandStep    = 0x02
	commandOrder   = 0x03
	commandClose   = 0x7f
	// An answer's code is its question's plus answerOffset, and a domain's code
	// for setting is that for getting plus setOffset.
	answerOffset = 0x10
	setOffset    = 0x20
)

// Conn is a connection to SUMO. It is not safe for concurrent use.
type Conn struct {
	// Version is SUMO's own name for itself, such as "SUMO 1.15.0".
	Version string

	link    net.Conn
	input   *bufio.Reader
	timeout time.Duration
	unwatch func() bool
	process *process

	message  []byte
	answer   bytes.Buffer
	awaited  []awaited
	refusals *bool
	broken   error
}

// awaited is a queued command. read, if any, takes what follows its status.
type awaited struct {
	code    byte
	read    func(*reader)
	refused *bool
}

// open greets SUMO. If ctx ends, the connection does too, a moment later.
func open(ctx context.Context, link net.Conn, p *process, timeout time.Duration) (*Conn, error) {
	c := &Conn{link: link, input: bufio.NewReader(link), timeout: timeout, process: p}
	c.unwatch = context.AfterFunc(ctx, func() { time.AfterFunc(grace, func() { _ = link.Close() }) })
	version := 0
	c.queue(commandVersion, nil, func(r *reader) {
		body := r.command()
		version, c.Version = body.expect(commandVersion).int(), text.Printable(body.string())
		r.err = body.err
	})
	err := c.Flush()
	if err == nil && (version < leastVersion || namedTooOld(c.Version)) {
		err = fmt.Errorf("%.40s, with TraCI %d, is too old; use SUMO 1.%d or later", c.Version, version, leastMinor)
	}
	if err != nil {
		_ = c.Close() // The first error says more.
		return nil, err
	}
	return c, nil
}

// release matches "SUMO 1.12.0", and a build between releases, "SUMO v1_12_0+0042-0a1b2c3".
var release = regexp.MustCompile(`^SUMO v?1[._](\d+)`)

func namedTooOld(name string) bool {
	match := release.FindStringSubmatch(name)
	if match == nil {
		return false
	}
	minor, err := strconv.Atoi(match[1])
	return err == nil && minor < leastMinor
}

func (c *Conn) queue(code byte, body []byte, read func(*reader)) {
	if len(c.message) == 0 {
		c.message = appendInt(c.message, 0)
	}
	if n := len(body) + 2; n <= 255 {
		c.message = append(c.message, byte(n))
	} else {
		c.message = appendInt(append(c.message, 0), n+4)
	}
	c.message = append(append(c.message, code), body...)
	c.awaited = append(c.awaited, awaited{code, read, c.refusals})
}

// Tolerate has SUMO's refusal of anything that queue asks set *refused, and not
// fail the Flush. SUMO refuses to speak of a vehicle that has gone.
func (c *Conn) Tolerate(refused *bool, queue func()) {
	c.refusals = refused
	queue()
	c.refusals = nil
}

// Flush sends what is queued, and reads the answers.
func (c *Conn) Flush() error {
	message, awaited := c.message, c.awaited
	c.message, c.awaited = c.message[:0], c.awaited[:0]
	if c.broken != nil || len(awaited) == 0 {
		return c.broken
	}
	err := c.exchange(message)
	if err == nil {
		err = readAnswers(c.answer.Bytes(), awaited)
	}
	if err != nil && !errors.Is(err, ErrRefused) {
		c.broken = err
	}
	return err
}

func (c *Conn) exchange(message []byte) error {
	if c.timeout > 0 {
		_ = c.link.SetDeadline(time.Now().Add(c.timeout)) // On a closed link, the write fails too.
	}
	binary.BigEndian.PutUint32(message, uint32(len(message)))
	if _, err := c.link.Write(message); err != nil {
		return c.lost(err)
	}
	var head [4]byte
	if _, err := io.ReadFull(c.input, head[:]); err != nil {
		return c.lost(err)
	}
	size := int64(binary.BigEndian.Uint32(head[:]))
	if size < 4 || size > maxMessageBytes {
		return fmt.Errorf("%w: it begins %q, a length of %d bytes where the limit is %d MiB", ErrGarbled, head[:], size, maxMessageBytes>>20)
	}
	c.answer.Reset()
	if _, err := io.CopyN(&c.answer, c.input, size-4); err != nil {
		return c.lost(err)
	}
	return nil
}

func (c *Conn) lost(err error) error {
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return fmt.Errorf("%w within %v", ErrSilent, c.timeout)
	case c.process != nil && c.process.endsWithin(c.process.patience):
		return fmt.Errorf("%w: %w", ErrGone, c.process.failure())
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("%w: SUMO closed it", ErrGone)
	default:
		return fmt.Errorf("%w: %w", ErrGone, err)
	}
}

func readAnswers(data []byte, all []awaited) (refusal error) {
	r := reader{data: data}
	for _, a := range all {
		status := r.command()
		result, why := status.expect(a.code).byte(), status.string()
		switch {
		case status.err != nil:
			return status.err
		case result != 0 && a.refused != nil:
			*a.refused = true
		case result != 0 && refusal == nil:
			refusal = fmt.Errorf("%w: %.300s", ErrRefused, text.Printable(why))
		case result == 0 && a.read != nil:
			a.read(&r)
		}
	}
	if len(r.data) > 0 {
		r.fail("it has %d bytes too many", len(r.data))
	}
	if r.err != nil {
		return r.err
	}
	return refusal
}

// SetOrder takes a place among several clients. SUMO needs it before the first step.
func (c *Conn) SetOrder(order int) error {
	c.queue(commandOrder, appendInt(nil, order), nil)
	return c.Flush()
}

// Step sends what is queued, and then has SUMO simulate one step. The step goes
// in a message of its own, because SUMO serves its other clients before it answers.
func (c *Conn) Step() error {
	if err := c.Flush(); err != nil {
		return err
	}
	c.queue(commandStep, appendDouble(nil, 0), func(r *reader) {
		// With several clients, SUMO may send the subscriptions of the others.
		for range r.items() {
			r.command()
		}
	})
	return c.Flush()
}

// Close leaves the simulation, which ends with its last client. It waits for a
// SUMO that Start started to write its outputs, and kills one that is past talking to.
func (c *Conn) Close() error {
	sound := c.broken == nil
	c.queue(commandClose, nil, nil)
	err := c.Flush()
	c.unwatch()
	_ = c.link.Close() // Nothing is left to send.
	if c.process != nil {
		err = errors.Join(err, c.process.stop(err == nil))
	}
	if !sound {
		return nil // Flush has told the caller already.
	}
	return err
}
