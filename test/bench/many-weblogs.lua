-- Readers of many weblogs. Arguments: weblogs, entries in each, a seed. See many.js.
local shares = {}

function init(args)
  local weblogs, entries = tonumber(args[1]), tonumber(args[2])
  math.randomseed(tonumber(args[3]))
  wrk.headers["Accept-Encoding"] = "gzip"
  wrk.headers["User-Agent"] = "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0"
  -- Zipf's law: the weblog of rank n is read 1/n as often as the first.
  for rank = 1, weblogs do shares[rank] = (shares[rank - 1] or 0) + 1 / rank end

  request = function()
    local share, low, high = math.random() * shares[weblogs], 1, weblogs
    while low < high do
      local middle = math.floor((low + high) / 2)
      if shares[middle] < share then low = middle + 1 else high = middle end
    end
    local kind = math.random()
    if kind < 0.2 then return wrk.format(nil, "/rss/w" .. low) end
    if kind < 0.4 then return wrk.format(nil, "/page/w" .. low) end
    return wrk.format(nil, "/page/w" .. low .. "/entry/post-" .. math.random(entries))
  end
end
