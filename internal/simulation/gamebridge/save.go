package gamebridge

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"hash/crc32"

	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

// saved is a saved game. Its bytes are this in JSON, followed by a CRC-32 of it.
type saved struct {
	Supervisor []byte
	Translator json.RawMessage
}

func (t *train) save(ctx context.Context) (*pb.Snapshot, error) {
	if !t.running {
		return nil, errors.New("the train has sent no frame yet")
	}
	core, err := t.client.Snapshot(ctx)
	if err != nil {
		return nil, err
	}
	seen, err := t.translator.Save()
	if err != nil {
		return nil, err
	}
	data, err := json.Marshal(saved{Supervisor: core, Translator: seen})
	return &pb.Snapshot{Snapshot: binary.BigEndian.AppendUint32(data, crc32.ChecksumIEEE(data))}, err
}

// restore loads a saved game. If it cannot, the train goes on as it was.
func (b *bridge) restore(ctx context.Context, t *train, data []byte) (*pb.Reply, error) {
	m := new(pb.Snapshot)
	if _, err := wire.Unmarshal(data, m); err != nil {
		return nil, err
	}
	var game saved
	end := len(m.Snapshot) - crc32.Size
	if end < 0 || crc32.ChecksumIEEE(m.Snapshot[:end]) != binary.BigEndian.Uint32(m.Snapshot[end:]) || json.Unmarshal(m.Snapshot[:end], &game) != nil {
		return nil, errors.New("the snapshot is damaged, or did not come from game.save")
	}
	translator, err := t.translator.Restore(game.Translator)
	if err != nil {
		return nil, err
	}
	reply, err := t.client.Restore(ctx, game.Supervisor)
	if err != nil {
		return nil, err
	}
	if reply.Error != "" {
		return nil, errors.New(reply.Error)
	}
	t.translator, t.running = translator, true
	b.runBegan(t)
	return reply, nil
}
