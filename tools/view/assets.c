#include "assets.h"

#include "units.h"

extern const Embedded EMBEDDED_PAGE[];

static const char *const HEADERS[][2] = {
    {"content-security-policy:", "default-src 'self'; frame-ancestors 'none'; base-uri 'none'"},
    {"x-content-type-options:", "nosniff"},
    {"cache-control:", "no-cache"},
};

static const char *type_of(const char *name) {
    static const char *const types[][2] = {{".html", "text/html; charset=utf-8"},
                                           {".css", "text/css; charset=utf-8"},
                                           {".js", "text/javascript; charset=utf-8"},
                                           {".svg", "image/svg+xml"}};
    const char *ending = strrchr(name, '.');
    for (int i = 0; ending && i < COUNT_OF(types); i++) {
        if (text_equal(ending, types[i][0])) {
            return types[i][1];
        }
    }
    return "application/octet-stream";
}

bool assets_admit(struct lws *connection) {
    char own[256] = "http://";
    char origin[256];
    int scheme = (int)strlen(own);
    int origin_length = lws_hdr_copy(connection, origin, sizeof origin, WSI_TOKEN_ORIGIN);
    return lws_hdr_copy(connection, own + scheme, (int)sizeof own - scheme, WSI_TOKEN_HOST) > 0 &&
           web_header_is_local(connection, WSI_TOKEN_HOST) &&
           (origin_length == 0 || (origin_length > 0 && text_equal(origin, own)));
}

static int refuse(struct lws *connection, unsigned status) {
    lws_return_http_status(connection, status, NULL);
    return -1;
}

int assets_begin(struct lws *connection, const char *path, const Embedded **file) {
    if (!assets_admit(connection)) {
        return refuse(connection, HTTP_STATUS_FORBIDDEN);
    }
    if (lws_hdr_total_length(connection, WSI_TOKEN_GET_URI) == 0) {
        return refuse(connection, HTTP_STATUS_METHOD_NOT_ALLOWED);
    }
    const char *name = text_equal(path, "/") ? "index.html" : path + (*path == '/');
    const Embedded *found = EMBEDDED_PAGE;
    while (found->name && !text_equal(found->name, name)) {
        found++;
    }
    if (!found->name) {
        return refuse(connection, HTTP_STATUS_NOT_FOUND);
    }
    unsigned char room[LWS_PRE + 1024];
    unsigned char *at = room + LWS_PRE;
    unsigned char *end = room + sizeof room - 1;
    bool failed = lws_add_http_common_headers(connection, HTTP_STATUS_OK, type_of(name),
                                              found->size, &at, end);
    for (int i = 0; i < COUNT_OF(HEADERS) && !failed; i++) {
        failed = lws_add_http_header_by_name(connection, (const unsigned char *)HEADERS[i][0],
                                             (const unsigned char *)HEADERS[i][1],
                                             (int)strlen(HEADERS[i][1]), &at, end);
    }
    if (failed || lws_finalize_write_http_header(connection, room + LWS_PRE, &at, end)) {
        return -1;
    }
    *file = found;
    lws_callback_on_writable(connection);
    return 0;
}

int assets_send_body(struct lws *connection, const Embedded *file) {
    unsigned char *room = allocate(LWS_PRE + file->size, 1);
    memcpy(room + LWS_PRE, file->bytes, file->size);
    int wrote = lws_write(connection, room + LWS_PRE, file->size, LWS_WRITE_HTTP_FINAL);
    free(room);
    return wrote < 0 || lws_http_transaction_completed(connection) ? -1 : 0;
}
