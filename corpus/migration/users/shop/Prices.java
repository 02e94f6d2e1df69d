import acme.net.Client;

class Prices {
    /** Asks the {@link Client}. */
    String today(Client client) {
        return client.fetch("http://example.com/prices"); // Seldom slow.
    }
}
