import static acme.util.Urls.secure;

import acme.net.Client;

class Patient extends Client {
    @Override
    public String fetch(String url, int seconds) {
        return super.fetch(secure(url), /* twice as long */ 2 * seconds);
    }
}
