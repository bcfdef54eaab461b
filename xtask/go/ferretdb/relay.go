package main

import (
	"bytes"
	"encoding/binary"
	"io"
	"log"
	"net"
	"slices"

	"go.mongodb.org/mongo-driver/bson"
)

// In an OP_MSG, the command follows the header, the flags and the kind of its section.
const commandOffset = 16 + 4 + 1

// relay passes each connection on to the server.
//
// mongorestore adds the option "ns" to every index, and asks the server to ignore the options that it does
// not know. MongoDB does so, but FerretDB refuses the index. So that one option is taken out here.
func relay(listener net.Listener, address string) {
	for {
		client, err := listener.Accept()
		if err != nil {
			log.Fatal(err)
		}
		server, err := net.Dial("tcp", address)
		if err != nil {
			log.Fatal(err)
		}
		go func() { _, _ = io.Copy(client, server) }()
		go func() {
			defer client.Close()
			defer server.Close()
			for passMessage(client, server) == nil {
			}
		}()
	}
}

func passMessage(client io.Reader, server io.Writer) error {
	message := make([]byte, 4)
	if _, err := io.ReadFull(client, message); err != nil {
		return err
	}
	message = append(message, make([]byte, binary.LittleEndian.Uint32(message)-4)...)
	if _, err := io.ReadFull(client, message[4:]); err != nil {
		return err
	}
	if len(message) > commandOffset+4 && bytes.HasPrefix(message[commandOffset+4:], []byte("\x02createIndexes\x00")) {
		command, err := withoutNamespaces(message[commandOffset:])
		if err != nil {
			return err
		}
		message = append(message[:commandOffset], command...)
		binary.LittleEndian.PutUint32(message, uint32(len(message)))
	}
	_, err := server.Write(message)
	return err
}

func withoutNamespaces(createIndexes []byte) ([]byte, error) {
	var command bson.D
	if err := bson.Unmarshal(createIndexes, &command); err != nil {
		return nil, err
	}
	for _, field := range command {
		indexes, _ := field.Value.(bson.A)
		for place, index := range indexes {
			if options, isDocument := index.(bson.D); isDocument {
				indexes[place] = slices.DeleteFunc(options, func(option bson.E) bool { return option.Key == "ns" })
			}
		}
	}
	return bson.Marshal(command)
}
