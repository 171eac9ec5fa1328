import { type Child, Head, useUpload } from "pagewire";

export default function Images(): Child {
  const upload = useUpload({ accept: "image/*", maxFiles: 6, maxSize: 20 * 2 ** 20 });
  return (
    <>
      <Head>
        <title>Image uploader</title>
      </Head>
      <h1>Image uploader</h1>
      <label {...upload.dropZone}>
        Pick, drop or paste up to six images <input {...upload.input} />
      </label>
      <ul>
        {upload.files.map((file) => (
          <li key={file.id}>
            {file.preview && <img src={file.preview} alt="" width={64} />}
            {file.url ? <a href={file.url}>{file.name}</a> : file.name}
            {file.error ? <p role="alert">{file.error}</p> : <progress value={file.progress} aria-label={file.name} />}
            <button type="button" onClick={file.remove}>
              {file.status === "uploading" ? "Cancel" : "Remove"}
            </button>
          </li>
        ))}
      </ul>
      <p>{Math.ceil(upload.totalSize / 1024)} KB in all</p>
    </>
  );
}
