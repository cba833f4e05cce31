-- Arguments: path, count, required header, POST body, a stamp for this run. See wrk.js.
local threads = {}
wrong = 0

function setup(thread)
  table.insert(threads, thread)
end

function init(args)
  local path, count, header, body, stamp = args[1], tonumber(args[2]), args[3], args[4], args[5]
  local sent = 0
  wrk.headers["Accept-Encoding"] = "gzip"
  wrk.headers["User-Agent"] = "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0"
  wrk.headers["Referer"] = "https://news.example.org/today"
  if body ~= "" then
    wrk.method = "POST"
    wrk.headers["Content-Type"] = "text/xml"
  end

  -- wrk is fastest with neither function, so they exist only where they are needed.
  wrk.path = path
  if (path .. body):find("{") then
    request = function()
      sent = sent + 1
      local values = { n = math.random(count), u = stamp .. "x" .. sent }
      local filled = body ~= "" and body:gsub("{(%a)}", values) or nil
      return wrk.format(nil, (path:gsub("{(%a)}", values)), nil, filled)
    end
  end
  if header ~= "" or body ~= "" then
    response = function(_, headers, answer)
      if (header ~= "" and not headers[header]) or answer:find("<fault>", 1, true) then wrong = wrong + 1 end
    end
  end
end

function done()
  for _, thread in ipairs(threads) do
    if thread:get("wrong") > 0 then print(thread:get("wrong") .. " wrong answers") end
  end
end
