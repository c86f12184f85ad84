const keys = (names: string) => names.trim().split(/\s+/);

/** Where any log of named values is likely to keep the common fields, best first. A kind's own keys come before these. */
export const usualKeys: Record<string, string[]> = {
  time: keys(
    'time timestamp ts @timestamp t datetime time_iso8601 time_local asctime date Timestamp Time start_time msec',
  ),
  logger: keys('logger_name loggerName log.logger LoggerName target @module'),
  thread: keys('thread_name threadName ThreadId thread_id threadId'),
  pid: keys('process_id processId ProcessId process.pid'),
  host: keys('hostname host.name'),
  request_id: keys(
    'requestId requestID req_id reqId x_request_id http_x_request_id x-request-id RequestId correlation_id audit-ID',
  ),
  trace_id: keys('traceId traceID trace.id TraceId dd.trace_id'),
  duration_ms: keys(
    'durationMs elapsed_ms elapsedMs latency_ms latencyMs response_time_ms responseTimeMs took_ms time_ms',
  ),
  duration_s: keys('duration_s duration_sec duration_seconds elapsed_seconds'),
  duration_us: keys('duration_us duration_micros reqtime_microsec request_time_us'),
  duration_ns: keys('duration_ns'),
  duration: keys('duration latency_human latency elapsed took response_time responseTime'),
  ip: keys(
    'client_ip clientIp clientIP clientip remote_addr remote_ip remoteAddr remoteAddress remote_address c-ip req.remoteAddress client.ip attr.client',
  ),
};

/** The same for a record that is a request. Elsewhere these names may mean anything. */
export const requestKeys: Record<string, string[]> = {
  ip: keys(
    'remote_host remoteHost remoteIP src src_ip srcIP source_ip sourceIp client remote request.remote_ip http.client_ip httpRequest.remoteIp host',
  ),
  remote_user: keys('cs-username user'),
  method: keys(
    'method request_method http_method httpMethod requestMethod cs-method verb req.method request.method http.method http.request.method httpRequest.requestMethod',
  ),
  url: keys(
    'path request_uri uri URI uri_path url request_path requestPath requestUri requestURI resourcePath cs-uri-stem req.url request.uri request.path request.url http.path http.url url.path httpRequest.requestUrl',
  ),
  request: keys('request req request_line'),
  query: keys('cs-uri-query query_string args uri_query'),
  status: keys(
    'status status_code statusCode sc-status http_status response_status response_code response res.statusCode response.status http.status http.status_code http.response.status_code httpRequest.status code resp',
  ),
  bytes: keys(
    'body_bytes_sent bytes_sent bytes_out sc-bytes size response_size responseLength response_body_len response_body_size httpRequest.responseSize',
  ),
  duration_s: keys('request_time reqtime rt apptime'),
  duration: keys('httpRequest.latency'),
  referer: keys('http_referer http_referrer referrer request_referer cs(Referer) cs(Referrer) req.headers.referer'),
  agent: keys(
    'http_user_agent user_agent userAgent useragent user-agent ua cs(User-Agent) req.headers.user-agent request.headers.user-agent http.user_agent request_user_agent httpRequest.userAgent',
  ),
};

export const levelKeys = keys('level severity levelname log.level loglevel lvl level_name Level @level');
export const messageKeys = keys('message msg Message @message event');
