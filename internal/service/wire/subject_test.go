package wire

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAReplySubjectMustFitInAProtocolLine(t *testing.T) {
	longest := "_INBOX." + strings.Repeat("x", 505)
	assert.True(t, MayReplyTo(longest))
	assert.False(t, MayReplyTo(longest+"x"))
}
