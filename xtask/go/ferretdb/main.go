// Command ferretdb runs a MongoDB-compatible server on a loopback port, for the interop with mongorestore.
//
// It keeps its data in the folder that is its argument, and prints its address. It stops when its standard
// input is closed, so it never outlives the process that has started it.
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"log/slog"
	"net"
	"net/url"
	"os"

	"github.com/FerretDB/FerretDB/ferretdb"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: ferretdb FOLDER")
	}
	server, err := ferretdb.New(&ferretdb.Config{
		Listener:  ferretdb.ListenerConfig{TCP: "127.0.0.1:0"},
		Logger:    slog.New(slog.DiscardHandler),
		Handler:   "sqlite",
		SQLiteURL: "file:" + os.Args[1] + "/",
	})
	if err != nil {
		log.Fatal(err)
	}
	address, err := url.Parse(server.MongoDBURI())
	if err != nil {
		log.Fatal(err)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	go relay(listener, address.Host)
	running, stop := context.WithCancel(context.Background())
	go func() {
		defer stop()
		fmt.Printf("mongodb://%s/\n", listener.Addr())
		_, _ = io.Copy(io.Discard, os.Stdin)
	}()
	if err := server.Run(running); err != nil {
		log.Fatal(err)
	}
}
