//! Drives the first MTP device with the crate mtp-rs, in one session. It reads one command a line, and answers each
//! with a line that starts with `ok` or `error`. Names are those of files at the top of the first storage.
//!
//! With the argument `watch`, it prints a line for each device that is there, arrives or leaves, until it is killed.

use std::error::Error;
use std::fs::{self, File};
use std::io::{stdin, Write};
use std::ops::ControlFlow;
use std::time::Duration;

use bytes::Bytes;
use futures::{executor::block_on, stream, StreamExt};
use mtp_rs::{
    ByteRange, DeviceEvent, HotplugEvent, MtpDevice, NewObjectInfo, ObjectHandle, Storage, DEFAULT_CANCEL_TIMEOUT,
};

type Outcome<T = String> = Result<T, Box<dyn Error>>;

const UPLOAD_CHUNK: usize = 64 * 1024;
const WINDOW: u32 = 256 * 1024;

async fn find(storage: &Storage, name: &str) -> Outcome<ObjectHandle> {
    let objects = storage.list_objects(None).await?;
    let found = objects.iter().find(|object| object.filename == name);
    Ok(found.ok_or_else(|| format!("no file {name}"))?.handle)
}

async fn list(storage: &Storage) -> Outcome {
    let objects = storage.list_objects(None).await?;
    let entries: Vec<_> = objects.iter().map(|object| format!("{}:{}", object.filename, object.size)).collect();
    Ok(entries.join(" "))
}

/// Gives the number of chunks. Cancels once `limit` bytes have come.
async fn stream_to(storage: &Storage, name: &str, path: &str, limit: u64) -> Outcome {
    let mut download = storage.download(find(storage, name).await?, ByteRange::Full).await?;
    let mut file = File::create(path)?;
    let mut chunks = 0;
    while let Some(chunk) = download.next_chunk().await {
        file.write_all(&chunk?)?;
        chunks += 1;
        if download.bytes_received() >= limit {
            download.cancel(DEFAULT_CANCEL_TIMEOUT).await?;
            return Err(mtp_rs::Error::Cancelled.into());
        }
    }
    Ok(chunks.to_string())
}

/// Gives the number of windows, each of which is a transaction.
async fn windows_to(storage: &Storage, name: &str, path: &str) -> Outcome {
    let mut download = storage.download_windowed(find(storage, name).await?, ByteRange::Full, WINDOW).await?;
    let mut file = File::create(path)?;
    let mut windows = 0;
    while let Some(window) = download.next_window().await {
        file.write_all(&window?)?;
        windows += 1;
    }
    Ok(windows.to_string())
}

/// Cancels once `limit` bytes have gone.
async fn upload(storage: &Storage, path: &str, name: &str, limit: u64) -> Outcome<()> {
    let content = fs::read(path)?;
    let info = NewObjectInfo::file(name, content.len() as u64);
    let chunks = stream::iter(content.chunks(UPLOAD_CHUNK).map(|chunk| Ok(Bytes::copy_from_slice(chunk))));
    let watch = |progress: mtp_rs::Progress| match progress.bytes_transferred < limit {
        true => ControlFlow::Continue(()),
        false => ControlFlow::Break(()),
    };
    storage.upload_with_progress(None, info, chunks, watch).await.map_err(|error| error.source)?;
    Ok(())
}

/// The next event about an object.
async fn object_event(device: &MtpDevice, storage: &Storage) -> Outcome {
    loop {
        match device.next_event().await? {
            DeviceEvent::ObjectAdded { handle } => {
                return Ok(format!("added {} {}", handle.0, storage.get_object_info(handle).await?.filename));
            }
            DeviceEvent::ObjectRemoved { handle } => return Ok(format!("removed {}", handle.0)),
            _ => {}
        }
    }
}

async fn perform(device: &MtpDevice, storage: &Storage, words: &[&str]) -> Outcome {
    match *words {
        ["ls"] => return list(storage).await,
        ["stream", name, path] => return stream_to(storage, name, path, u64::MAX).await,
        ["windows", name, path] => return windows_to(storage, name, path).await,
        ["cancel-get", name, path, limit] => return stream_to(storage, name, path, limit.parse()?).await,
        ["event"] => return object_event(device, storage).await,
        ["get", name, path] => fs::write(path, storage.download_to_vec(find(storage, name).await?).await?)?,
        ["put", path, name] => upload(storage, path, name, u64::MAX).await?,
        ["cancel-put", path, name, limit] => upload(storage, path, name, limit.parse()?).await?,
        ["mv", name, new_name] => storage.rename(find(storage, name).await?, new_name).await?,
        ["rm", name] => storage.delete(find(storage, name).await?).await?,
        _ => return Err(format!("unknown command {words:?}").into()),
    }
    Ok(String::new())
}

async fn session() -> Outcome<()> {
    let device = MtpDevice::builder().timeout(Duration::from_secs(90)).open_first().await?;
    let storage = device.storages().await?.into_iter().next().ok_or("no storage")?;
    for line in stdin().lines() {
        match perform(&device, &storage, &line?.split_whitespace().collect::<Vec<_>>()).await {
            Ok(answer) => println!("ok {answer}"),
            Err(error) => println!("error {error}"),
        }
    }
    Ok(device.close().await?)
}

/// Opens each device that arrives, and lists its files.
async fn watch() -> Outcome<()> {
    let mut events = mtp_rs::watch_devices()?;
    while let Some(event) = events.next().await {
        match event {
            HotplugEvent::Arrived(info) => {
                let device = MtpDevice::open_by_location(info.location_id).await?;
                let files = list(device.storages().await?.first().ok_or("no storage")?).await?;
                device.close().await?;
                println!("arrived {files}");
            }
            HotplugEvent::Left(_) => println!("left"),
        }
    }
    Ok(())
}

fn main() -> Outcome<()> {
    match std::env::args().nth(1).as_deref() {
        Some("watch") => block_on(watch()),
        _ => block_on(session()),
    }
}
