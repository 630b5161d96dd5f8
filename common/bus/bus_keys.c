#include "bus_keys.h"

#include "text.h"

// czmq's authenticator admits every public key in one folder, so the peers' has its own.
#define BRIDGE_KEY "bridge.key"
#define PEERS_FOLDER "peers"
#define PEER_KEY PEERS_FOLDER "/peer.key"

static zactor_t *authenticator; // ZeroMQ allows one in a process

static bool save_pair(const char *folder, const char *name, Error *error) {
    char path[PATH_MAX];
    text_format(path, sizeof path, "%s/%s", folder, name);
    zcert_t *pair = zcert_new();
    zcert_save(pair, path);
    zcert_destroy(&pair);
    return access(path, R_OK) == 0 || FAIL(error, "cannot write %s: %s", path, strerror(errno));
}

bool bus_keys_create(const char *folder, Error *error) {
    char peers[PATH_MAX];
    text_format(peers, sizeof peers, "%s/" PEERS_FOLDER, folder);
    if ((mkdir(folder, 0700) != 0 && errno != EEXIST) || mkdir(peers, 0700) != 0) {
        return errno == EEXIST ? FAIL(error, "%s has keys already; name another folder", folder)
                               : FAIL(error, "cannot make %s: %s", folder, strerror(errno));
    }
    return save_pair(folder, BRIDGE_KEY, error) && save_pair(folder, PEER_KEY, error);
}

static zcert_t *load(const char *folder, const char *name, bool secret, Error *error) {
    char path[PATH_MAX];
    text_format(path, sizeof path, "%s/%s%s", folder, name, secret ? "_secret" : "");
    zcert_t *key = access(path, R_OK) == 0 ? zcert_load(path) : NULL;
    if (!key) {
        error_set(error, "cannot read the key %s; `overtake keys DIR` makes the keys", path);
    }
    return key;
}

static void stop_authenticator(void) {
    zactor_destroy(&authenticator);
}

static void start_authenticator(const char *folder) {
    char peers[PATH_MAX];
    text_format(peers, sizeof peers, "%s/" PEERS_FOLDER, folder);
    authenticator = zactor_new(zauth, NULL);
    zstr_sendx(authenticator, "CURVE", peers, NULL);
    zsock_wait(authenticator);
    atexit(stop_authenticator);
}

bool bus_keys_apply(zsock_t *socket, const char *folder, bool binds, Error *error) {
    zcert_t *own = load(folder, binds ? BRIDGE_KEY : PEER_KEY, true, error);
    zcert_t *other = own ? load(folder, binds ? PEER_KEY : BRIDGE_KEY, false, error) : NULL;
    bool ok = other != NULL;
    if (ok) {
        zcert_apply(own, socket);
        if (binds) {
            if (!authenticator) {
                start_authenticator(folder);
            }
            zsock_set_zap_domain(socket, "overtake");
            zsock_set_curve_server(socket, 1);
        } else {
            zsock_set_curve_serverkey(socket, zcert_public_txt(other));
        }
    }
    zcert_destroy(&own);
    zcert_destroy(&other);
    return ok;
}
